//! The list of contestants. `hand` is always first: it is the baseline of every ratio.

pub const ROSTER: &[&[common::Contestant]] = &[
    peer_hand::ENTRIES,
    peer_grammar::ENTRIES,
    #[cfg(feature = "peer-grammar-tables")]
    peer_grammar_tables::ENTRIES,
    #[cfg(feature = "peer-logos-rd")]
    peer_logos_rd::ENTRIES,
    #[cfg(feature = "peer-winnow")]
    peer_winnow::ENTRIES,
    #[cfg(feature = "peer-chumsky")]
    peer_chumsky::ENTRIES,
    #[cfg(feature = "peer-peg")]
    peer_peg::ENTRIES,
    #[cfg(feature = "peer-lalrpop-ascent")]
    peer_lalrpop_ascent::ENTRIES,
    #[cfg(feature = "peer-lalrpop-logos")]
    peer_lalrpop_logos::ENTRIES,
    #[cfg(feature = "peer-lalrpop")]
    peer_lalrpop::ENTRIES,
    #[cfg(feature = "peer-lelwel")]
    peer_lelwel::ENTRIES,
    #[cfg(feature = "peer-pest")]
    peer_pest::ENTRIES,
    #[cfg(feature = "peer-grmtools")]
    peer_grmtools::ENTRIES,
    #[cfg(feature = "peer-serde-json")]
    peer_serde_json::ENTRIES,
    #[cfg(feature = "peer-sonic-rs")]
    peer_sonic_rs::ENTRIES,
];
