//! Where the manuals disagree on files and shared variables.

#[derive(Debug)]
pub struct Rules {
    /// `⎕FLIB` takes an account or a pattern, and not a folder.
    pub lists_accounts: bool,
    /// `⎕SVQ ''` gives partners by account and name, and not by number.
    pub names_partners: bool,
    /// `⎕SVQ` tells of other processes' offers.
    pub sees_offers: bool,
    /// The degree of coupling of one name is a vector.
    pub coupling_is_vector: bool,
    /// Offering what is no name is an error, and does not give 0.
    pub refuses_bad_names: bool,
    /// Offering a shared variable to another processor gives 0, and not its coupling.
    pub second_offer_fails: bool,
    /// An offer starts with 1 1 1 1 for its access control.
    pub starts_interlocked: bool,
}

pub const APL2: Rules = Rules {
    lists_accounts: false,
    names_partners: false,
    sees_offers: true,
    coupling_is_vector: false,
    refuses_bad_names: false,
    second_offer_fails: true,
    starts_interlocked: false,
};

pub const APLX: Rules = Rules { second_offer_fails: false, starts_interlocked: true, ..APL2 };
pub const CP6: Rules = Rules { lists_accounts: true, names_partners: true, ..APLSV };
pub const APLSV: Rules =
    Rules { coupling_is_vector: true, refuses_bad_names: true, second_offer_fails: false, ..APL2 };
pub const IBM5100: Rules = Rules { sees_offers: false, ..APLSV };
