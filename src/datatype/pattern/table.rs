//! A table of transitions that is filled in as texts need it, and shared by all threads.
//!
//! Following a known transition takes one load and no lock. The table has a fixed size: a text
//! that leads beyond it is matched by the automaton itself from there on.

use std::str::Chars;
use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::charset::CharSet;
use super::counting::{Automaton, Scratch, State};
use super::syntax::Syntax;

const MAX_ROWS: usize = 1024;
const MAX_CELLS: usize = 1 << 14;
/// The places that the states of one table may hold together.
const MAX_PLACES: usize = 1 << 15;

/// A cell is this, or the offset of a row shifted left by one, plus 1 if its state accepts. It
/// says all there is to know, so threads need not order their accesses.
const UNKNOWN: u16 = u16::MAX;
/// The cell for a character after which no text matches.
const FAILED: u16 = u16::MAX - 1;

#[derive(Debug)]
pub(super) struct Table {
    automaton: Automaton,
    alphabet: Alphabet,
    start: u16,
    cells: Box<[AtomicU16]>,
    rows: Mutex<Rows>,
}

#[derive(Debug, Default)]
struct Rows {
    states: Vec<Arc<State>>,
    cells: FxHashMap<Arc<State>, u16>,
    places: usize,
    scratch: Scratch,
}

impl Rows {
    fn add(&mut self, state: State, width: usize) -> u16 {
        let cell = ((self.states.len() * width) << 1) as u16 | u16::from(state.accepts);
        let state = Arc::new(state);
        self.places += state.size();
        self.states.push(state.clone());
        self.cells.insert(state, cell);
        cell
    }
}

impl Table {
    pub fn new(syntax: &Syntax) -> Table {
        let automaton = Automaton::new(syntax);
        let alphabet = Alphabet::new(automaton.sets());
        let mut rows = Rows::default();
        let start = automaton.start(&mut rows.scratch);
        let start = rows.add(start, alphabet.width);
        let size = (MAX_CELLS / alphabet.width).clamp(1, MAX_ROWS) * alphabet.width;
        let cells = (0..size).map(|_| AtomicU16::new(UNKNOWN)).collect();
        Table { automaton, alphabet, start, cells, rows: Mutex::new(rows) }
    }

    pub fn is_match(&self, text: &str) -> bool {
        let (mut cell, mut chars) = (self.start, text.chars());
        while let Some(c) = chars.next() {
            let at = usize::from(cell >> 1) + self.alphabet.column(c);
            cell = self.cells[at].load(Relaxed);
            if cell == UNKNOWN {
                match self.fill(at, c) {
                    Ok(filled) => cell = filled,
                    Err(state) => return self.finish(state, chars),
                }
            }
            if cell == FAILED {
                return false;
            }
        }
        cell & 1 == 1
    }

    /// Works out the cell at `at`, or gives the next state if there is no room for it.
    #[cold]
    fn fill(&self, at: usize, c: char) -> Result<u16, State> {
        let width = self.alphabet.width;
        let rows = &mut *self.rows.lock().unwrap_or_else(PoisonError::into_inner);
        let next = self.automaton.step(&rows.states[at / width], c, &mut rows.scratch);
        let is_full = rows.states.len() * width == self.cells.len() || rows.places > MAX_PLACES;
        let cell = match rows.cells.get(&next) {
            _ if next.is_stuck() && !next.accepts => FAILED,
            Some(&cell) => cell,
            None if is_full => return Err(next),
            None => rows.add(next, width),
        };
        self.cells[at].store(cell, Relaxed);
        Ok(cell)
    }

    #[cold]
    fn finish(&self, mut state: State, rest: Chars<'_>) -> bool {
        let mut scratch = Scratch::default();
        for c in rest {
            if state.is_stuck() {
                return false;
            }
            state = self.automaton.step(&state, c, &mut scratch);
        }
        state.accepts
    }
}

/// Gives characters that are in just the same sets the same column.
#[derive(Debug)]
struct Alphabet {
    ascii: [u32; 128],
    /// The first code point and the column of each stretch of characters.
    stretches: Vec<(u32, u32)>,
    width: usize,
}

impl Alphabet {
    /// Sweeps over the code points. Each set has 128 random bits, so the XOR of the sets that
    /// hold a character tells which they are, at a cost that doesn't grow with their number.
    fn new(sets: &[CharSet]) -> Alphabet {
        let mut random = fastrand::Rng::new();
        let mut edges = vec![(0, 0)];
        for set in sets {
            let bits = random.u128(..);
            let bounds = set.ranges().iter().flat_map(|&(a, z)| [a as u32, z as u32 + 1]);
            edges.extend(bounds.map(|bound| (bound, bits)));
        }
        edges.sort_unstable_by_key(|&(bound, _)| bound);
        let (mut inside, mut columns) = (0, FxHashMap::default());
        let stretch = |edges: &[(u32, u128)]| {
            inside = edges.iter().fold(inside, |inside, (_, bits)| inside ^ bits);
            let unused = columns.len() as u32;
            (edges[0].0, *columns.entry(inside).or_insert(unused))
        };
        let stretches: Vec<_> = edges.chunk_by(|a, b| a.0 == b.0).map(stretch).collect();
        let ascii = std::array::from_fn(|code| search(&stretches, code as u32));
        Alphabet { ascii, stretches, width: columns.len() }
    }

    #[inline]
    fn column(&self, c: char) -> usize {
        let known = self.ascii.get(c as usize).copied();
        known.unwrap_or_else(|| search(&self.stretches, c as u32)) as usize
    }
}

fn search(stretches: &[(u32, u32)], code: u32) -> u32 {
    stretches[stretches.partition_point(|&(first, _)| first <= code) - 1].1
}
