//! What an expression evaluates to, packed so that it is copied and returned in two registers.
//!
//! As an enum it would travel through memory, and the engine would run at half the speed.

use std::cmp::Ordering;
use std::num::NonZeroI64;

use semcheck_number::{Num, Numbers, Small};
use semcheck_values::Value;

use crate::exports::ExportId;
use crate::fields::{Domain, Field};

/// A value, or where to find it until the event ends. Small numbers, floats, the infinities
/// and Booleans are always inline.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    payload: i64,
    /// The denominator of a number, or one of the negative constants below.
    tag: NonZeroI64,
}

/// The payload is the bits of a float other than `nan` and -0. An exact run has only the infinities.
const FLOAT: i64 = -1;
const BOOL: i64 = -2;
const HELD: i64 = -3;
const HEARD: i64 = -4;
/// Less the size of the field's domain.
const FIELD: i64 = -5;

/// A word, unpacked.
pub(crate) enum Form {
    Number(Small),
    Float(f64),
    Bool(bool),
    /// An index into the values that the event holds.
    Held(usize),
    /// A position in an export.
    Heard(ExportId, u32),
    Field(Field),
}

impl Word {
    #[inline(always)]
    fn new(payload: i64, tag: i64) -> Word {
        Word { payload, tag: NonZeroI64::new(tag).expect("no tag or denominator is zero") }
    }

    #[inline(always)]
    fn of_halves(high: u32, low: u32, tag: i64) -> Word {
        Word::new(i64::from(high) << 32 | i64::from(low), tag)
    }

    #[inline(always)]
    fn halves(self) -> (u32, u32) {
        ((self.payload >> 32) as u32, self.payload as u32)
    }

    #[inline(always)]
    pub fn whole(number: u32, numbers: Numbers) -> Word {
        Word::rounded(Small::from_parts(number.into(), 1), numbers)
    }

    /// Nothing for `nan`.
    #[inline(always)]
    pub fn of_float(float: f64) -> Option<Word> {
        (!float.is_nan()).then(|| Word::new((float + 0.0).to_bits() as i64, FLOAT))
    }

    /// An input, as a run with these `numbers` holds it.
    #[inline(always)]
    fn rounded(number: Small, numbers: Numbers) -> Word {
        match numbers {
            Numbers::Exact => number.into(),
            Numbers::Float => Word::new(number.to_f64().to_bits() as i64, FLOAT),
        }
    }

    /// As [`Word::rounded`], if the number fits in a word.
    #[inline(always)]
    pub fn of_input(number: &Num, numbers: Numbers) -> Option<Word> {
        match number.to_small() {
            Some(small) => Some(Word::rounded(small, numbers)),
            None => Word::inline(&Value::Num(numbers.round(number.clone()))),
        }
    }

    #[inline(always)]
    pub fn heard(export: ExportId, position: u32) -> Word {
        Word::of_halves(export, position, HEARD)
    }

    /// Adds `value` to `held` if it cannot be inline.
    #[inline]
    pub fn holding(value: Value, held: &mut Vec<Value>) -> Word {
        Word::inline(&value).unwrap_or_else(|| {
            held.push(value);
            Word::new(held.len() as i64 - 1, HELD)
        })
    }

    #[inline(always)]
    fn inline(value: &Value) -> Option<Word> {
        match value {
            Value::Num(number) if let Some(small) = number.to_small() => Some(small.into()),
            Value::Num(number) if number.allocated_bits() == 0 => Word::of_float(number.to_f64()),
            Value::Bool(truth) => Some((*truth).into()),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_inline(self) -> bool {
        self.tag.get() >= BOOL
    }

    #[inline(always)]
    pub fn is_local(self) -> bool {
        self.tag.get() > FIELD
    }

    #[inline(always)]
    pub fn number(self) -> Option<Small> {
        self.tag.is_positive().then(|| Small::from_parts(self.payload, self.tag.get()))
    }

    #[inline(always)]
    pub fn float(self) -> Option<f64> {
        (self.tag.get() == FLOAT).then(|| f64::from_bits(self.payload as u64))
    }

    #[inline(always)]
    pub fn is_number(self) -> bool {
        self.tag.get() >= FLOAT
    }

    /// The order of two inline numbers. A float that meets a small number is an infinity.
    #[inline(always)]
    pub fn compare(self, other: Word) -> Option<Ordering> {
        match (self.number(), other.number()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            (None, None) => self.float()?.partial_cmp(&other.float()?),
            (None, Some(_)) => self.float()?.partial_cmp(&0.0),
            (Some(_), None) => 0f64.partial_cmp(&other.float()?),
        }
    }

    /// The sum of two inline numbers, if it is plainly one too.
    #[inline(always)]
    pub fn checked_add(self, other: Word) -> Option<Word> {
        match (self.number(), other.number()) {
            (Some(a), Some(b)) => a.checked_add(b).map(Word::from),
            (None, None) => Word::of_float(self.float()? + other.float()?),
            (None, Some(_)) => self.float().map(|_| self),
            (Some(_), None) => other.float().map(|_| other),
        }
    }

    #[inline(always)]
    pub fn truth(self) -> Option<bool> {
        (self.tag.get() == BOOL).then_some(self.payload != 0)
    }

    #[inline(always)]
    pub fn field(self) -> Option<Field> {
        if let Form::Field(field) = self.form() { Some(field) } else { None }
    }

    #[inline(always)]
    pub fn form(self) -> Form {
        let (high, low) = self.halves();
        match self.tag.get() {
            tag @ ..=FIELD => {
                let domain = Domain { start: high, len: (FIELD - tag) as u32 };
                Form::Field(Field { domain, start: low })
            }
            HEARD => Form::Heard(high, low),
            HELD => Form::Held(self.payload as usize),
            FLOAT => Form::Float(f64::from_bits(self.payload as u64)),
            BOOL => Form::Bool(self.payload != 0),
            denominator => Form::Number(Small::from_parts(self.payload, denominator)),
        }
    }
}

impl From<Small> for Word {
    #[inline(always)]
    fn from(number: Small) -> Word {
        let (numerator, denominator) = number.parts();
        Word::new(numerator, denominator)
    }
}

impl From<bool> for Word {
    #[inline(always)]
    fn from(truth: bool) -> Word {
        Word::new(truth.into(), BOOL)
    }
}

impl From<Field> for Word {
    #[inline(always)]
    fn from(Field { domain, start }: Field) -> Word {
        Word::of_halves(domain.start, start, FIELD - i64::from(domain.len))
    }
}
