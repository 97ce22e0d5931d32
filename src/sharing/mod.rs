//! Shared variables: what each is joined to, and which of them a workspace still has.

mod exchange;
mod remote;
mod served;
mod table;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use crate::machine::{Machine, Partner, Shared};
use crate::runtime::Result;
use crate::syntax::Symbol;
pub use exchange::Exchange;
pub use remote::Remote;
pub use served::{Served, Service};
pub use table::{Address, Bits, Status};

/// A shared variable, as the `⎕SV` functions see it.
pub trait Link: Partner {
    fn status(&self) -> Result<Status>;

    /// Sets this side's part of the access control.
    fn set_control(&self, control: Bits) -> Result<()>;
}

#[derive(Clone)]
pub struct Offer {
    name: Symbol,
    pub surrogate: String,
    pub address: Address,
    pub link: Rc<dyn Link>,
    shared: Shared,
}

thread_local! {
    static OFFERS: RefCell<Vec<Offer>> = const { RefCell::new(Vec::new()) };
}

/// Makes a name a shared variable.
pub fn share(machine: &mut Machine, name: Symbol, surrogate: &str, address: Address, link: Rc<dyn Link>) {
    let shared = Shared::new(link.clone());
    machine.share(name, shared.clone());
    OFFERS.with_borrow_mut(|offers| {
        offers.push(Offer { name, surrogate: surrogate.into(), address, link, shared })
    });
}

/// The offer that a name stands for now.
pub fn offer_of(machine: &Machine, name: Symbol) -> Option<Offer> {
    let shared = machine.lookup(name).shared().filter(|shared| !shared.partner().is_retracted())?;
    OFFERS.with_borrow(|offers| offers.iter().find(|offer| offer.shared.is_same(shared)).cloned())
}

/// Retracts the variables that have left the workspace, and gives how many are left. Undo may still
/// hold them, so that being dropped cannot be what retracts them.
pub fn sweep(machine: &Machine) -> usize {
    let (kept, gone): (Vec<Offer>, Vec<Offer>) = (OFFERS.take().into_iter())
        .partition(|offer| !offer.link.is_retracted() && machine.holds_shared(offer.name, &offer.shared));
    gone.iter().for_each(|offer| offer.link.retract());
    let count = kept.len();
    OFFERS.set(kept);
    count
}

pub fn leave() {
    OFFERS.take().iter().for_each(|offer| offer.link.retract());
    exchange::leave();
}
