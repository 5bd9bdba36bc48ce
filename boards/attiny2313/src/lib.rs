//! Board.
#![no_std]
