//! What an expression evaluates to, packed so that it is copied and returned in two registers.
//!
//! As an enum it would travel through memory, and the engine would run at half the speed.

use std::cmp::Ordering;
use std::num::NonZeroI64;

use semcheck_number::{Num, Small};
use semcheck_values::Value;

use crate::exports::ExportId;
use crate::fields::{Domain, Field};

/// A value, or where to find it until the event ends. Small numbers, the infinities and
/// Booleans are always inline.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    payload: i64,
    /// The denominator of a number, or one of the negative constants below.
    tag: NonZeroI64,
}

/// The payload is the sign. Wherever a gradient has not yet arrived, this is the commonest number.
const INFINITE: i64 = -1;
const BOOL: i64 = -2;
const HELD: i64 = -3;
const HEARD: i64 = -4;
/// Less the size of the field's domain.
const FIELD: i64 = -5;

/// A word, unpacked.
pub(crate) enum Form {
    Number(Small),
    Infinite {
        positive: bool,
    },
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
    pub fn whole(number: u32) -> Word {
        Word::new(number.into(), 1)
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
            Value::Num(number) if *number == Num::INFINITY => Some(Word::new(1, INFINITE)),
            Value::Num(number) if *number == Num::NEGATIVE_INFINITY => {
                Some(Word::new(-1, INFINITE))
            }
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

    /// For a small number 0, and for an infinity its sign.
    #[inline(always)]
    pub fn rank(self) -> Option<i64> {
        match self.tag.get() {
            1.. => Some(0),
            INFINITE => Some(self.payload),
            _ => None,
        }
    }

    /// The order of two inline numbers.
    #[inline(always)]
    pub fn compare(self, other: Word) -> Option<Ordering> {
        match (self.number(), other.number()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => Some(self.rank()?.cmp(&other.rank()?)),
        }
    }

    /// The sum of two inline numbers, if it is plainly one too.
    #[inline(always)]
    pub fn checked_add(self, other: Word) -> Option<Word> {
        match (self.number(), other.number()) {
            (Some(a), Some(b)) => a.checked_add(b).map(Word::from),
            (None, Some(_)) => self.rank().map(|_| self),
            (Some(_), None) => other.rank().map(|_| other),
            (None, None) => None,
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
            INFINITE => Form::Infinite { positive: self.payload > 0 },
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
