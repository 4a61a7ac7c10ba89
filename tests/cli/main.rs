//! The built program, driven as a user drives it. One test binary keeps the linking short.

mod cleaning;
mod commands;
mod compare;
mod crash;
mod damage;
mod docs;
mod editing;
mod extending;
mod fixture;
mod hosts;
mod job_script;
mod kills;
mod opening;
mod paper;
mod ranks;
mod reading;
mod reference;
mod removing;
mod sharing;
mod stopping;
mod support;
mod table;
mod upgrading;
