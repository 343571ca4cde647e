//! The resources that are held: a multiset, and the `*`-tree that stands for it in the kernel.
//!
//! A new resource goes on the right, which takes no inference. Taking one out rotates the path to
//! it, as a splay tree does, so a run of steps costs about log n inferences each.

use std::rc::Rc;

use rpds::{HashTrieMap, RedBlackTreeMap, RedBlackTreeSet};
use rustc_hash::FxBuildHasher;
use septrace_kernel::{Const, Term, Thm, with_stack};
use septrace_logic::terms::{top, wrong_form};
use septrace_logic::{Known, KnownType, Result};

use crate::Engine;

/// What two resources must share to match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Constant(Const),
    Variable(Term),
}

impl Head {
    pub(crate) fn of(term: Term) -> Head {
        let head = term.head();
        head.as_const().map_or(Head::Variable(head), Head::Constant)
    }
}

/// The argument that says which resource is meant: the first value, else the first of all.
pub(crate) fn key_of(term: Term) -> Option<Term> {
    let arguments = term.spine().1;
    arguments.iter().find(|x| KnownType::Val.is(x.ty())).or(arguments.first()).copied()
}

/// A resource that is not taken apart any further.
#[derive(Clone, Copy)]
pub(crate) struct Atom {
    /// Larger for a newer atom.
    pub id: u64,
    pub term: Term,
    /// How many case splits on a predicate led to it.
    pub generation: u32,
    /// Orders the leaves of the tree.
    position: u64,
}

struct Node {
    term: Term,
    last_position: u64,
    children: Option<[Rc<Node>; 2]>,
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Some(children) = self.children.take() {
            with_stack(|| drop(children));
        }
    }
}

fn join(left: &Rc<Node>, right: &Rc<Node>) -> Result<Rc<Node>> {
    let term = Known::Star.of(&[left.term, right.term])?;
    let children = Some([left.clone(), right.clone()]);
    Ok(Rc::new(Node { term, last_position: right.last_position, children }))
}

pub(crate) type Map<K, V> = HashTrieMap<K, V, archery::RcK, FxBuildHasher>;

pub(crate) fn map<K: Eq + std::hash::Hash, V>() -> Map<K, V> {
    HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher)
}

#[derive(Clone)]
pub(crate) struct Heap {
    /// Its leftmost leaf is a `⊤` that is never taken, so it is never empty.
    tree: Rc<Node>,
    atoms: RedBlackTreeMap<u64, Atom>,
    /// Each atom is listed under its head alone, and under its head with its key.
    index: Map<(Head, Option<Term>), RedBlackTreeSet<u64>>,
    next: u64,
}

impl Heap {
    pub(crate) fn empty() -> Result<Heap> {
        let tree = Rc::new(Node { term: top()?, last_position: 0, children: None });
        Ok(Heap { tree, atoms: RedBlackTreeMap::new(), index: map(), next: 1 })
    }

    pub(crate) fn term(&self) -> Term {
        self.tree.term
    }

    pub(crate) fn len(&self) -> usize {
        self.atoms.size()
    }

    /// Every atom held so far has a smaller id.
    pub(crate) fn next_id(&self) -> u64 {
        self.next
    }

    pub(crate) fn get(&self, id: u64) -> Option<Atom> {
        self.atoms.get(&id).copied()
    }

    /// Oldest first.
    pub(crate) fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> {
        self.atoms.values().copied()
    }

    /// The atoms with this head, and with this very key if one is given. Oldest first.
    pub(crate) fn like(&self, head: Head, key: Option<Term>) -> impl Iterator<Item = Atom> {
        self.index.get(&(head, key)).into_iter().flatten().filter_map(|id| self.get(*id))
    }

    pub(crate) fn count(&self, head: Head) -> usize {
        self.index.get(&(head, None)).map_or(0, RedBlackTreeSet::size)
    }

    /// Makes the term `H * term`.
    pub(crate) fn add(&mut self, term: Term, generation: u32) -> Result<Atom> {
        self.put_back(Atom { id: self.next, term, generation, position: 0 })
    }

    /// Like [`Heap::add`], for an atom that was taken.
    pub(crate) fn put_back(&mut self, atom: Atom) -> Result<Atom> {
        let atom = Atom { position: self.next, ..atom };
        self.next += 1;
        let leaf = Rc::new(Node { term: atom.term, last_position: atom.position, children: None });
        self.tree = join(&self.tree, &leaf)?;
        self.atoms.insert_mut(atom.id, atom);
        self.reindex(atom, |ids| ids.insert(atom.id));
        Ok(atom)
    }

    fn reindex(
        &mut self,
        atom: Atom,
        change: impl Fn(&RedBlackTreeSet<u64>) -> RedBlackTreeSet<u64>,
    ) {
        let head = Head::of(atom.term);
        for entry in [Some((head, None)), key_of(atom.term).map(|key| (head, Some(key)))] {
            let Some(entry) = entry else { continue };
            let ids = change(self.index.get(&entry).unwrap_or(&RedBlackTreeSet::new()));
            self.index.insert_mut(entry, ids);
        }
    }

    /// Removes an atom, and proves `H ⊢ H' * atom`.
    pub(crate) fn take(&mut self, engine: &Engine, id: u64) -> Result<(Atom, Thm)> {
        let atom = self.get(id).ok_or_else(|| wrong_form(self.term(), "holding that resource"))?;
        let (tree, proof) = take(engine, &self.tree, atom)?;
        self.tree = tree;
        self.atoms.remove_mut(&id);
        self.reindex(atom, |ids| ids.remove(&id));
        Ok((atom, proof))
    }
}

fn take(engine: &Engine, node: &Rc<Node>, atom: Atom) -> Result<(Rc<Node>, Thm)> {
    let [a, b] = node.children.as_ref().ok_or_else(|| wrong_form(node.term, "a `*`"))?;
    let x = atom.term;
    let inside = |part| with_stack(|| take(engine, part, atom));
    let holds = |part: &Node| atom.position <= part.last_position;
    if holds(a) {
        match &a.children {
            None => Ok((b.clone(), engine.rule("star_comm", &[x, b.term], &[])?)),
            Some([far, near]) if holds(far) && far.children.is_some() => {
                let (rest, proof) = inside(far)?;
                let parts = [far.term, rest.term, x, near.term, b.term];
                Ok((
                    join(&rest, &join(near, b)?)?,
                    engine.rule("take_left_left", &parts, &[&proof])?,
                ))
            }
            Some(_) => {
                let (rest, proof) = inside(a)?;
                let parts = [a.term, rest.term, x, b.term];
                Ok((join(&rest, b)?, engine.rule("take_left", &parts, &[&proof])?))
            }
        }
    } else {
        match &b.children {
            None => Ok((a.clone(), engine.refl(node.term)?)),
            Some([near, far]) if !holds(near) && far.children.is_some() => {
                let (rest, proof) = inside(far)?;
                let parts = [a.term, near.term, far.term, rest.term, x];
                let proof = engine.rule("take_right_right", &parts, &[&proof])?;
                Ok((join(&join(a, near)?, &rest)?, proof))
            }
            Some(_) => {
                let (rest, proof) = inside(b)?;
                let parts = [a.term, b.term, rest.term, x];
                Ok((join(a, &rest)?, engine.rule("take_right", &parts, &[&proof])?))
            }
        }
    }
}
