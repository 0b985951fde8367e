//! `pipa export`: checked scripts become a [`document`], which is written as LaTeX or as HTML.

mod appendix;
mod collect;
mod document;
mod formula;
pub mod html;
pub mod latex;
mod latex_text;
mod links;
pub mod markup;
mod proof;
mod symbols;

pub use collect::Collector;
pub use document::Document;
