//! Persistent sets, as Patricia trees on serial numbers. Theorems share them, so a rule costs
//! little however many hypotheses its premises have in common.

use std::sync::Arc;

pub(crate) trait Member: Copy {
    /// Equal for equal members only.
    fn key(self) -> u64;
    /// Lets a search skip the subtrees whose members are all older.
    fn age(self) -> u64;
}

#[derive(Clone)]
pub(crate) struct Set<T>(Option<Tree<T>>);

type Tree<T> = Arc<Node<T>>;

struct Node<T> {
    /// The bits above `bit` that all keys here share. For a leaf, the key.
    prefix: u64,
    /// The highest bit in which keys here differ. For a leaf, 0.
    bit: u64,
    newest: u64,
    content: Content<T>,
}

enum Content<T> {
    Leaf(T),
    Branch([Tree<T>; 2]),
}

impl<T> Node<T> {
    /// Which child could hold `key`, if either could.
    fn side(&self, key: u64) -> Option<usize> {
        let above = !(self.bit | self.bit.wrapping_sub(1));
        (key & above == self.prefix).then_some(usize::from(key & self.bit != 0))
    }
}

/// Joins two trees, neither of whose key ranges contains the other's.
fn join<T>(a: Tree<T>, b: Tree<T>) -> Tree<T> {
    let bit = 1 << (a.prefix ^ b.prefix).ilog2();
    let (prefix, newest) = (a.prefix & !(bit | (bit - 1)), a.newest.max(b.newest));
    let children = if a.prefix & bit == 0 { [a, b] } else { [b, a] };
    Arc::new(Node { prefix, bit, newest, content: Content::Branch(children) })
}

fn has_children<T>(tree: &Tree<T>, x: &Tree<T>, y: &Tree<T>) -> bool {
    matches!(&tree.content, Content::Branch([l, r])
        if Arc::ptr_eq(l, x) && Arc::ptr_eq(r, y) || Arc::ptr_eq(l, y) && Arc::ptr_eq(r, x))
}

fn union<T>(a: &Tree<T>, b: &Tree<T>) -> Tree<T> {
    if a.bit < b.bit {
        return union(b, a);
    }
    let same_range = (a.bit, a.prefix) == (b.bit, b.prefix);
    let (x, y) = match (&a.content, &b.content) {
        _ if Arc::ptr_eq(a, b) => return a.clone(),
        (Content::Leaf(_), _) if same_range => return a.clone(),
        (Content::Branch([al, ar]), Content::Branch([bl, br])) if same_range => {
            (union(al, bl), union(ar, br))
        }
        (Content::Branch(children), _) => match a.side(b.prefix) {
            Some(side) => (union(&children[side], b), children[1 - side].clone()),
            None => (a.clone(), b.clone()),
        },
        (Content::Leaf(_), _) => (a.clone(), b.clone()),
    };
    // Keeping an unchanged tree lets the next union stop at once.
    [a, b].into_iter().find(|old| has_children(old, &x, &y)).cloned().unwrap_or_else(|| join(x, y))
}

fn remove<T>(tree: &Tree<T>, key: u64) -> Option<Tree<T>> {
    match (&tree.content, tree.side(key)) {
        (Content::Leaf(_), _) if tree.prefix == key => None,
        (Content::Branch(children), Some(side)) => Some(match remove(&children[side], key) {
            None => children[1 - side].clone(),
            Some(child) if Arc::ptr_eq(&child, &children[side]) => tree.clone(),
            Some(child) => join(child, children[1 - side].clone()),
        }),
        _ => Some(tree.clone()),
    }
}

impl<T: Member> Set<T> {
    pub(crate) const EMPTY: Self = Set(None);

    pub(crate) fn of(member: T) -> Self {
        let (prefix, newest) = (member.key(), member.age());
        Set(Some(Arc::new(Node { prefix, bit: 0, newest, content: Content::Leaf(member) })))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Set(Some(union(a, b))),
            (None, _) => other.clone(),
            (_, None) => self.clone(),
        }
    }

    pub(crate) fn without(&self, member: T) -> Self {
        Set(self.0.as_ref().and_then(|tree| remove(tree, member.key())))
    }

    pub(crate) fn contains(&self, member: T) -> bool {
        let mut node = self.0.as_ref();
        while let Some(tree) = node {
            match &tree.content {
                Content::Leaf(_) => return tree.prefix == member.key(),
                Content::Branch(both) => node = tree.side(member.key()).map(|side| &both[side]),
            }
        }
        false
    }

    /// The members whose age is at least `oldest`, in order of their keys.
    pub(crate) fn since(&self, oldest: u64) -> Vec<T> {
        let (mut found, mut pending) = (Vec::new(), Vec::from_iter(&self.0));
        while let Some(tree) = pending.pop() {
            match &tree.content {
                _ if tree.newest < oldest => {}
                Content::Leaf(member) => found.push(*member),
                Content::Branch([left, right]) => pending.extend([right, left]),
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    impl Member for u64 {
        fn key(self) -> u64 {
            self
        }
        fn age(self) -> u64 {
            self % 7
        }
    }

    fn keys() -> impl Strategy<Value = Vec<u64>> {
        prop::collection::vec(prop_oneof![0..40_u64, any::<u64>()], 0..30)
    }

    proptest! {
        #[test]
        fn agrees_with_the_standard_set(a in keys(), b in keys(), gone in keys(), oldest in 0..7_u64) {
            let build = |keys: &[u64]| keys.iter().fold(Set::EMPTY, |s, k| s.union(&Set::of(*k)));
            let set = gone.iter().fold(build(&a).union(&build(&b)), |s, k| s.without(*k));
            let model: BTreeSet<u64> = a.iter().chain(&b).copied().filter(|k| !gone.contains(k)).collect();
            let recent: Vec<u64> = model.iter().copied().filter(|k| k.age() >= oldest).collect();
            prop_assert_eq!(set.since(oldest), recent);
            for key in a.iter().chain(&gone) {
                prop_assert_eq!(set.contains(*key), model.contains(key));
            }
        }
    }
}
