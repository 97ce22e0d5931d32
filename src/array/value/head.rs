//! What an array knows besides its items. It is kept to three words, since a table of texts has
//! millions of small arrays.

use std::rc::Rc;

use super::Array;
use crate::array::{Shape, shape_of};

/// The first fields lie alike in both, so reading them takes no branch.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Head {
    Usual { is_place: bool, rank: u8, depth: u32, lengths: [usize; 2] },
    Rare { is_place: bool, depth: u32, more: Box<More> },
}

#[derive(Clone, Debug)]
pub struct More {
    shape: Shape,
    prototype: Option<Rc<Array>>,
}

impl Head {
    #[inline]
    pub fn new(shape: &[usize], prototype: Option<Rc<Array>>, depth: usize) -> Head {
        let (is_place, depth) = (false, depth as u32);
        match (shape, prototype) {
            ([], None) => Head::Usual { is_place, rank: 0, depth, lengths: [0; 2] },
            (&[length], None) => Head::Usual { is_place, rank: 1, depth, lengths: [length, 0] },
            (&[rows, columns], None) => Head::Usual { is_place, rank: 2, depth, lengths: [rows, columns] },
            (_, prototype) => {
                Head::Rare { is_place, depth, more: Box::new(More { shape: shape_of(shape), prototype }) }
            }
        }
    }

    #[inline]
    pub fn shape(&self) -> &[usize] {
        match self {
            Head::Usual { rank, lengths, .. } => &lengths[..usize::from(*rank).min(2)],
            Head::Rare { more, .. } => &more.shape,
        }
    }

    pub fn set_first_length(&mut self, length: usize) {
        match self {
            Head::Usual { lengths, .. } => lengths[0] = length,
            Head::Rare { more, .. } => more.shape[0] = length,
        }
    }

    #[inline]
    pub fn reshape(&mut self, shape: &[usize]) {
        let is_place = self.is_place();
        *self = Head::new(shape, self.prototype().cloned(), self.depth());
        self.set_place(is_place);
    }

    /// Kept only by an empty array of arrays; any other finds its prototype from its data.
    /// A package has its bytes here.
    #[inline]
    pub fn prototype(&self) -> Option<&Rc<Array>> {
        if let Head::Rare { more, .. } = self { more.prototype.as_ref() } else { None }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        let (Head::Usual { depth, .. } | Head::Rare { depth, .. }) = self;
        *depth as usize
    }

    #[inline]
    pub fn set_depth(&mut self, new: usize) {
        let (Head::Usual { depth, .. } | Head::Rare { depth, .. }) = self;
        *depth = new as u32;
    }

    #[inline]
    pub fn deepen(&mut self, least: usize) {
        self.set_depth(self.depth().max(least));
    }

    /// Whether this allocation stands for a place in a selective assignment.
    #[inline]
    pub fn is_place(&self) -> bool {
        let (Head::Usual { is_place, .. } | Head::Rare { is_place, .. }) = self;
        *is_place
    }

    #[inline]
    pub fn set_place(&mut self, new: bool) {
        let (Head::Usual { is_place, .. } | Head::Rare { is_place, .. }) = self;
        *is_place = new;
    }
}
