//! A map from small numbers whose clones share all that neither has changed.

use std::rc::Rc;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

#[derive(Clone, Debug)]
pub struct Table<T> {
    root: Option<Rc<Node<T>>>,
    /// How many levels of branches stand above the leaves.
    height: u32,
}

#[derive(Clone, Debug)]
enum Node<T> {
    Branch([Option<Rc<Node<T>>>; WIDTH]),
    Leaf([Option<T>; WIDTH]),
}

#[inline]
fn digit(key: u64, level: u32) -> usize {
    (key >> (level * BITS)) as usize % WIDTH
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { root: None, height: 0 }
    }
}

impl<T: Clone> Table<T> {
    #[inline]
    fn reaches(&self, key: u64) -> bool {
        key >> (self.height * BITS) < WIDTH as u64
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<&T> {
        let (mut node, mut level) = (self.root.as_deref().filter(|_| self.reaches(key))?, self.height);
        loop {
            match node {
                Node::Leaf(items) => return items[digit(key, 0)].as_ref(),
                Node::Branch(children) => node = children[digit(key, level)].as_deref()?,
            }
            level -= 1;
        }
    }

    fn grow(&mut self) {
        self.root = self.root.take().map(|root| {
            let mut children = [const { None }; WIDTH];
            children[0] = Some(root);
            Rc::new(Node::Branch(children))
        });
        self.height += 1;
    }

    /// The place of a key, which no clone shares from now on.
    #[inline]
    pub fn place(&mut self, key: u64) -> &mut Option<T> {
        while !self.reaches(key) {
            self.grow();
        }
        let (mut node, mut level) = (&mut self.root, self.height);
        loop {
            let empty = || match level {
                0 => Node::Leaf([const { None }; WIDTH]),
                _ => Node::Branch([const { None }; WIDTH]),
            };
            match Rc::make_mut(node.get_or_insert_with(|| Rc::new(empty()))) {
                Node::Leaf(items) => return &mut items[digit(key, 0)],
                Node::Branch(children) => node = &mut children[digit(key, level)],
            }
            level -= 1;
        }
    }

    pub fn remove(&mut self, key: u64) {
        fn remove<T: Clone>(node: &mut Option<Rc<Node<T>>>, key: u64, level: u32) {
            let is_empty = match node.as_mut().map(Rc::make_mut) {
                Some(Node::Leaf(items)) => {
                    items[digit(key, 0)] = None;
                    items.iter().all(Option::is_none)
                }
                Some(Node::Branch(children)) => {
                    remove(&mut children[digit(key, level)], key, level - 1);
                    children.iter().all(Option::is_none)
                }
                None => false,
            };
            node.take_if(|_| is_empty);
        }
        if self.get(key).is_some() {
            remove(&mut self.root, key, self.height);
        }
    }

    /// Visits every item, in the order of their keys.
    pub fn for_each(&self, mut visit: impl FnMut(u64, &T)) {
        self.compare(&Table::default(), |key, item, _| item.into_iter().for_each(|item| visit(key, item)));
    }

    /// Visits, in order, each key that either table has outside the parts that they share.
    pub fn compare(&self, other: &Table<T>, mut visit: impl FnMut(u64, Option<&T>, Option<&T>)) {
        let (mut one, mut other) = (self.clone(), other.clone());
        while one.height != other.height {
            if one.height < other.height { one.grow() } else { other.grow() }
        }
        compare([one.root.as_deref(), other.root.as_deref()], 0, &mut visit);
    }
}

fn compare<T>(
    nodes: [Option<&Node<T>>; 2],
    prefix: u64,
    visit: &mut impl FnMut(u64, Option<&T>, Option<&T>),
) {
    if nodes[0].map(std::ptr::from_ref) == nodes[1].map(std::ptr::from_ref) {
        return;
    }
    for at in 0..WIDTH {
        let key = prefix << BITS | at as u64;
        let children = nodes
            .map(|node| if let Some(Node::Branch(children)) = node { children[at].as_deref() } else { None });
        compare(children, key, visit);
        let [one, other] =
            nodes.map(|node| if let Some(Node::Leaf(items)) = node { items[at].as_ref() } else { None });
        if one.is_some() || other.is_some() {
            visit(key, one, other);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::Table;

    #[test]
    fn it_agrees_with_a_plain_map_and_leaves_its_clones_alone() {
        for seed in 0..40 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut versions = vec![(Table::default(), BTreeMap::new())];
            for turn in 0..60 {
                let (mut table, mut map) = versions[rng.usize(..versions.len())].clone();
                let key = rng.u64(..) >> [0, 50, 58, 61][rng.usize(..4)];
                if rng.u8(..3) == 0 {
                    table.remove(key);
                    map.remove(&key);
                } else {
                    *table.place(key) = Some(turn);
                    map.insert(key, turn);
                }
                assert_eq!(table.get(key), map.get(&key));
                versions.push((table, map));
            }
            for pair in versions.windows(2) {
                let (mut listed, mut patched) = (Vec::new(), pair[0].1.clone());
                pair[1].0.for_each(|key, &item| listed.push((key, item)));
                assert_eq!(listed, Vec::from_iter(pair[1].1.clone()));
                pair[0].0.compare(&pair[1].0, |key, _, new| {
                    patched.remove(&key);
                    patched.extend(new.map(|&new| (key, new)));
                });
                assert_eq!(patched, pair[1].1);
            }
        }
    }
}
