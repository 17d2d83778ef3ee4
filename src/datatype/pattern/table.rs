//! A table of transitions that is filled in as texts need it, and shared by all threads.
//!
//! Following a known transition takes one load and no lock. The table grows by being copied into a
//! larger one, up to a limit: a text that leads beyond that has to be matched in another way.

use std::hash::Hash;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;

/// How many rows each generation of a table has.
const GENERATIONS: [usize; 6] = [16, 64, 256, 1024, 4096, 16384];
/// A table does not grow beyond this.
const MAX_CELLS: usize = 1 << 19;
/// For the sizes of its states together.
const MAX_STATE_SIZES: usize = 1 << 16;

/// A deterministic automaton, whose steps are slow.
pub(super) trait Transitions {
    type State: Eq + Hash;
    /// Memory that steps share.
    type Scratch: Default;

    fn start(&self, scratch: &mut Self::Scratch) -> Self::State;
    fn step(
        &self,
        state: &Self::State,
        c: char,
        scratch: &mut Self::Scratch,
    ) -> Result<Self::State, TableFull>;
    fn accepts(&self, state: &Self::State) -> bool;
    /// Whether neither the text so far nor any longer one matches.
    fn is_dead(&self, state: &Self::State) -> bool;
    /// In units of some tens of bytes.
    fn size(&self, state: &Self::State) -> usize;
}

/// A state, as the index of its first cell, which is odd if it accepts. The number says all there
/// is to know, so threads need not order their accesses to cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Row(u32);

/// A cell that is not filled in yet.
const UNKNOWN: u32 = 0;

impl Row {
    /// No text matches from here. Real rows are greater.
    pub const DEAD: Row = Row(2);

    pub fn accepts(self) -> bool {
        self.0 & 1 == 1
    }
}

pub(super) struct TableFull;

/// Where a text left the table: in which state, and before which byte.
pub(super) struct Unfinished {
    pub row: Row,
    pub at: usize,
}

pub(super) struct Table<A: Transitions> {
    automaton: A,
    alphabet: Alphabet,
    /// The cells from one row to the next: even, and with room for a row to start one cell late.
    stride: usize,
    start: Row,
    /// Threads may still be reading an old one, so all are kept.
    generations: [OnceLock<Box<[AtomicU32]>>; GENERATIONS.len()],
    generation: AtomicUsize,
    states: Mutex<States<A>>,
}

struct States<A: Transitions> {
    /// Those of the second row and on, as the first is left to the special values.
    in_order: Vec<Arc<A::State>>,
    rows: FxHashMap<Arc<A::State>, Row>,
    sizes: usize,
    scratch: A::Scratch,
}

impl<A: Transitions> Table<A> {
    pub fn new(automaton: A, alphabet: Alphabet) -> Table<A> {
        let (in_order, rows, mut scratch) = (Vec::new(), FxHashMap::default(), Default::default());
        let start = automaton.start(&mut scratch);
        let mut table = Table {
            automaton,
            stride: (alphabet.width() + 1).next_multiple_of(2),
            alphabet,
            start: Row::DEAD,
            generations: Default::default(),
            generation: AtomicUsize::new(0),
            states: Mutex::new(States { in_order, rows, sizes: 0, scratch }),
        };
        table.make_generation(0, &[]);
        let start = table.add_row(&mut table.lock(), start);
        table.start = start;
        table
    }

    pub fn automaton(&self) -> &A {
        &self.automaton
    }

    pub fn start(&self) -> Row {
        self.start
    }

    pub fn state(&self, row: Row) -> Arc<A::State> {
        self.lock().in_order[row.0 as usize / self.stride - 1].clone()
    }

    /// Whether the whole of `text` matches.
    #[inline]
    pub fn run(&self, text: &str) -> Result<bool, Unfinished> {
        let (mut cells, mut row, mut at) = (self.cells(), self.start, 0);
        while let Some(&byte) = text.as_bytes().get(at) {
            let next = cells[row.0 as usize + self.alphabet.column_of_byte(byte)].load(Relaxed);
            if next > Row::DEAD.0 {
                (row, at) = (Row(next), at + 1);
                continue;
            }
            let Some(c) = text[at..].chars().next() else { break };
            row = self.step(row, c).map_err(|TableFull| Unfinished { row, at })?;
            if row == Row::DEAD {
                break;
            }
            (cells, at) = (self.cells(), at + c.len_utf8());
        }
        Ok(row.accepts())
    }

    /// From a row that is not [`Row::DEAD`].
    pub fn step(&self, row: Row, c: char) -> Result<Row, TableFull> {
        let cell = row.0 as usize + self.alphabet.column(c);
        match self.cells()[cell].load(Relaxed) {
            UNKNOWN => self.fill(row, c, cell),
            next => Ok(Row(next)),
        }
    }

    #[inline]
    fn cells(&self) -> &[AtomicU32] {
        self.generations[self.generation.load(Acquire)].get().map_or(&[], |cells| cells)
    }

    fn lock(&self) -> MutexGuard<'_, States<A>> {
        self.states.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    fn fill(&self, row: Row, c: char, cell: usize) -> Result<Row, TableFull> {
        let states = &mut *self.lock();
        let from = &states.in_order[row.0 as usize / self.stride - 1];
        let state = self.automaton.step(from, c, &mut states.scratch)?;
        let next = match states.rows.get(&state) {
            _ if self.automaton.is_dead(&state) => Row::DEAD,
            Some(&known) => known,
            None => {
                self.make_room(states)?;
                self.add_row(states, state)
            }
        };
        self.cells()[cell].store(next.0, Relaxed);
        Ok(next)
    }

    fn make_room(&self, states: &States<A>) -> Result<(), TableFull> {
        let generation = self.generation.load(Relaxed);
        if states.sizes > MAX_STATE_SIZES {
            return Err(TableFull);
        }
        if states.in_order.len() + 1 == GENERATIONS[generation] {
            let rows = GENERATIONS.get(generation + 1).ok_or(TableFull)?;
            if rows * self.stride > MAX_CELLS {
                return Err(TableFull);
            }
            self.make_generation(generation + 1, self.cells());
        }
        Ok(())
    }

    fn make_generation(&self, generation: usize, old: &[AtomicU32]) {
        let mut cells = Vec::with_capacity(GENERATIONS[generation] * self.stride);
        cells.extend(old.iter().map(|cell| AtomicU32::new(cell.load(Relaxed))));
        cells.resize_with(GENERATIONS[generation] * self.stride, || AtomicU32::new(UNKNOWN));
        self.generations[generation].get_or_init(|| cells.into());
        self.generation.store(generation, Release);
    }

    fn add_row(&self, states: &mut States<A>, state: A::State) -> Row {
        let first_cell = (states.in_order.len() + 1) * self.stride;
        let row = Row(first_cell as u32 + u32::from(self.automaton.accepts(&state)));
        states.sizes += self.automaton.size(&state);
        let state = Arc::new(state);
        states.in_order.push(state.clone());
        states.rows.insert(state, row);
        row
    }
}

impl<A: Transitions> std::fmt::Debug for Table<A> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Table").finish_non_exhaustive()
    }
}
