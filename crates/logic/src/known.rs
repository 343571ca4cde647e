//! Handles on the constants and types of the built-in `core/` theories.
//!
//! A handle is filled in when its theory is loaded. After that it is compared by identity, so a
//! user's constant of the same name is never mistaken for it.

use std::sync::OnceLock;

use septrace_kernel::{Const, Term, Type, TypeConstructor};

use crate::{Error, Result};

macro_rules! handles {
    ($handle:ident: $($variant:ident = $name:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $handle { $($variant),* }

        impl $handle {
            const COUNT: usize = [$($name),*].len();

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

handles! { KnownType:
    Unit = "Unit", Pair = "Pair", Seq = "Seq", Loc = "Loc", Val = "Val", Exp = "Exp",
    Prop = "Prop", Spec = "Spec",
}

handles! { Known:
    Unit = "Unit", Pair = "Pair", Nil = "Nil", Cons = "Cons", Fst = "fst", Snd = "snd",
    Min = "min", Max = "max",

    Append = "append", Length = "length", At = "at", Take = "take", Drop = "drop",
    Member = "member", IsPrefix = "is_prefix", Rev = "rev", Map = "map", Filter = "filter",
    Fold = "fold",

    Address = "Address", VUnit = "VUnit", VInt = "VInt", VLoc = "VLoc", VFun = "VFun",
    VTag = "VTag", VPair = "VPair",
    OpFst = "OpFst", OpSnd = "OpSnd", OpNeg = "OpNeg", OpRef = "OpRef", OpRead = "OpRead",
    OpEmit = "OpEmit", OpCall = "OpCall", OpPair = "OpPair", OpWrite = "OpWrite", OpAdd = "OpAdd",
    OpSub = "OpSub", OpMul = "OpMul", OpDiv = "OpDiv", OpMod = "OpMod", OpEq = "OpEq",
    OpNe = "OpNe", OpLt = "OpLt", OpLe = "OpLe", OpGt = "OpGt", OpGe = "OpGe",
    EVal = "EVal", ELam = "ELam", ELet = "ELet", EIf = "EIf", EWhile = "EWhile",
    EUnary = "EUnary", EBinary = "EBinary", TruthValue = "truth_value",
    ArithmeticGives = "arithmetic_gives",

    Entails = "entails", Equivalent = "equivalent", EntailsIn = "entails_in", Pure = "pure",
    Emp = "emp", PropAnd = "prop_and", PropOr = "prop_or", PropImplies = "prop_implies",
    PropNot = "prop_not", PropIff = "prop_iff", PropForall = "prop_forall",
    PropExists = "prop_exists", Star = "star", Wand = "wand", PointsTo = "points_to",
    Trace = "trace", Hist = "hist", Inv = "inv", Persistent = "persistent", Branches = "branches",
    Wp = "wp",

    Spec = "spec", Valid = "valid", Triple = "triple", Names = "names",
    SpecEntails = "spec_entails", SpecEquivalent = "spec_equivalent", SpecPure = "spec_pure",
    SpecAnd = "spec_and", SpecOr = "spec_or", SpecImplies = "spec_implies", SpecNot = "spec_not",
    SpecIff = "spec_iff", SpecForall = "spec_forall", SpecExists = "spec_exists",

    InLet = "InLet", InIf = "InIf", InUnary = "InUnary", InLeft = "InLeft", InRight = "InRight",
    Plug = "plug",

    EAssert = "EAssert", EEnsure = "EEnsure", EInvariant = "EInvariant", EAt = "EAt",
    EGhost = "EGhost", Checkpoint = "checkpoint",
}

static TYPES: [OnceLock<(TypeConstructor, Option<Type>)>; KnownType::COUNT] =
    [const { OnceLock::new() }; KnownType::COUNT];

static CONSTANTS: [OnceLock<(Const, Term)>; Known::COUNT] =
    [const { OnceLock::new() }; Known::COUNT];

impl KnownType {
    pub(crate) fn register(constructor: TypeConstructor) {
        if let Some(known) = KnownType::named(constructor.name()) {
            TYPES[known as usize].get_or_init(|| (constructor, constructor.apply(&[]).ok()));
        }
    }

    pub fn constructor(self) -> Result<TypeConstructor> {
        Ok(TYPES[self as usize].get().ok_or(Error::NotYetDeclared(self.name()))?.0)
    }

    /// The type itself, if it takes no arguments.
    pub fn ty(self) -> Result<Type> {
        TYPES[self as usize].get().and_then(|slot| slot.1).ok_or(Error::NotYetDeclared(self.name()))
    }

    pub fn apply(self, arguments: &[Type]) -> Result<Type> {
        Ok(self.constructor()?.apply(arguments)?)
    }

    /// The arguments of `ty`, if it is made by this constructor.
    pub fn arguments_of(self, ty: Type) -> Option<&'static [Type]> {
        let (constructor, arguments) = ty.as_app()?;
        (TYPES[self as usize].get()?.0 == constructor).then_some(arguments)
    }

    pub fn is(self, ty: Type) -> bool {
        self.arguments_of(ty).is_some()
    }
}

impl Known {
    pub(crate) fn register(constant: Const) {
        if let Some(known) = Known::named(constant.name()) {
            CONSTANTS[known as usize].get_or_init(|| (constant, constant.term()));
        }
    }

    #[inline]
    fn slot(self) -> Result<&'static (Const, Term)> {
        CONSTANTS[self as usize].get().ok_or_else(|| Error::NotYetDeclared(self.name()))
    }

    pub fn constant(self) -> Result<Const> {
        Ok(self.slot()?.0)
    }

    /// The constant at its most general type.
    #[inline]
    pub fn term(self) -> Result<Term> {
        Ok(self.slot()?.1)
    }

    #[inline]
    pub fn is(self, constant: Const) -> bool {
        CONSTANTS[self as usize].get().is_some_and(|slot| slot.0 == constant)
    }

    pub fn of_const(constant: Const) -> Option<Known> {
        Known::named(constant.name()).filter(|known| known.is(constant))
    }

    /// Applies the constant, at the type that the arguments call for.
    pub fn of(self, arguments: &[Term]) -> Result<Term> {
        let (constant, term) = *self.slot()?;
        if term.has_type_variables() {
            return crate::terms::apply_constant(constant, arguments);
        }
        Ok(term.apply(arguments)?)
    }
}

/// Recognising terms that are built from [`Known`] constants.
pub trait Views: Copy {
    /// The arguments, if this is `known` applied to exactly `N`.
    fn as_known<const N: usize>(self, known: Known) -> Option<[Term; N]>;

    /// The constant at the head, if it is a known one.
    fn known_head(self) -> Option<Known>;
}

impl Views for Term {
    #[inline]
    fn as_known<const N: usize>(self, known: Known) -> Option<[Term; N]> {
        let (head, arguments) = self.split()?;
        known.is(head.as_const()?).then_some(arguments)
    }

    fn known_head(self) -> Option<Known> {
        Known::of_const(self.head().as_const()?)
    }
}
