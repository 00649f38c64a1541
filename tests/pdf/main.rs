//! Reading PDFs, which the tests write for themselves.
#![cfg(feature = "pdf")]

mod annotations;
mod codes;
mod fonts;
mod graphics;
mod hidden;
mod images;
mod legibility;
mod limits;
mod make;
mod omissions;
mod pages;
mod scans;
mod straighten;
mod view;
