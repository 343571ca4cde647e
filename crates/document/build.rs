fn main() {
    // The compiler notices a change to an embedded theory, but not a new one.
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        println!("cargo::rerun-if-changed=../../theories");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
