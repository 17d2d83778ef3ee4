//! All the patterns of a type, matched in one pass.
//!
//! Each step of restriction may state several patterns, and a text must match one of every step.
//! A state here is a row from each pattern's own table, so the slow steps of a pattern are made
//! once, however many types inherit it.

use std::sync::Arc;

use super::Pattern;
use super::alphabet::Alphabet;
use super::counting::Automaton;
use super::runs::Runs;
use super::table::{Row, Table, TableFull, Transitions};

/// A step that only counts this many characters or more is checked apart, as it would multiply the
/// states of the others by its count.
const LONG_COUNT: usize = 32;

#[derive(Debug)]
pub(crate) struct Conjunction {
    runs: Vec<Runs>,
    /// For the other steps, if there are any.
    table: Option<Table<Product>>,
}

struct Product {
    tables: Vec<Arc<Table<Automaton>>>,
    /// How many of `tables` each step has.
    step_sizes: Vec<usize>,
}

impl Conjunction {
    pub fn new<'a>(steps: impl IntoIterator<Item = &'a [Pattern]>) -> Conjunction {
        let (mut runs, mut product) =
            (Vec::new(), Product { tables: Vec::new(), step_sizes: Vec::new() });
        for step in steps {
            if let [only] = step
                && let Some(long) = only.runs().filter(|it| it.longest_count() >= LONG_COUNT)
            {
                runs.push(long.clone());
            } else {
                product.tables.extend(step.iter().map(|pattern| pattern.table().clone()));
                product.step_sizes.push(step.len());
            }
        }
        let table = (!product.step_sizes.is_empty()).then(|| {
            let alphabet =
                Alphabet::new(product.tables.iter().flat_map(|it| it.automaton().sets()));
            Table::new(product, alphabet)
        });
        Conjunction { runs, table }
    }

    /// `None` if a table is full, so that the patterns have to be matched one by one.
    #[inline]
    pub fn is_match(&self, text: &str) -> Option<bool> {
        if !self.runs.iter().all(|runs| runs.is_match(text)) {
            return Some(false);
        }
        self.table.as_ref().map_or(Some(true), |table| table.run(text).ok())
    }
}

impl Product {
    /// Whether every step has a pattern whose row passes `test`.
    fn every_step_has(&self, mut rows: &[Row], test: impl Fn(Row) -> bool) -> bool {
        self.step_sizes.iter().all(|&size| {
            let step;
            (step, rows) = rows.split_at(size);
            step.iter().any(|&row| test(row))
        })
    }
}

impl Transitions for Product {
    type State = Vec<Row>;
    type Scratch = ();

    fn start(&self, (): &mut ()) -> Vec<Row> {
        self.tables.iter().map(|table| table.start()).collect()
    }

    fn step(&self, rows: &Vec<Row>, c: char, (): &mut ()) -> Result<Vec<Row>, TableFull> {
        let mut next = rows.clone();
        for (row, table) in next.iter_mut().zip(&self.tables).filter(|it| *it.0 != Row::DEAD) {
            *row = table.step(*row, c)?;
        }
        Ok(next)
    }

    fn accepts(&self, rows: &Vec<Row>) -> bool {
        self.every_step_has(rows, Row::accepts)
    }

    fn is_dead(&self, rows: &Vec<Row>) -> bool {
        !self.every_step_has(rows, |row| row != Row::DEAD)
    }

    fn size(&self, rows: &Vec<Row>) -> usize {
        1 + rows.len() / 16
    }
}
