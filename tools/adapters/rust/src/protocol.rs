//! A request of the conformance protocol.

use std::collections::HashMap;
use std::rc::Rc;

use semcheck_number::Num;
use serde::Deserialize;

use crate::value::Number;

#[derive(Deserialize)]
pub struct Request {
    pub ast: Ast,
    pub events: Vec<Event>,
}

#[derive(Deserialize)]
pub struct Ast {
    pub defs: Vec<Def>,
    pub main: Node,
    pub readings: HashMap<String, Node>,
}

#[derive(Deserialize)]
pub struct Def {
    pub name: String,
    pub params: Vec<String>,
    pub body: Node,
}

#[derive(Deserialize)]
pub struct Lambda {
    pub tag: u32,
    pub params: Vec<String>,
    pub free: Vec<String>,
    pub body: Node,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Node {
    Num { value: Number },
    Bool { value: bool },
    String { value: String },
    Nil,
    Var { name: String },
    Def { name: String },
    Builtin { name: String },
    Lifted { name: String, fields: Vec<bool> },
    Sensor { name: String },
    Lambda(Rc<Lambda>),
    Call { function: Box<Node>, args: Vec<Node> },
    Nbr { body: Box<Node> },
    Rep { init: Box<Node>, var: String, body: Box<Node> },
    Share { init: Box<Node>, var: String, body: Box<Node> },
    If { guard: Box<Node>, then: Box<Node>, r#else: Box<Node> },
    Let { var: String, value: Box<Node>, body: Box<Node> },
}

#[derive(Deserialize)]
pub struct Event {
    pub device: u32,
    pub sees: Vec<usize>,
    #[serde(default)]
    pub sensors: HashMap<String, String>,
    #[serde(default)]
    ranges: HashMap<u32, Number>,
}

impl Event {
    pub fn range_to(&self, device: u32) -> Number {
        let unlisted = Number(Num::ONE);
        if device == self.device {
            Number(Num::ZERO)
        } else {
            self.ranges.get(&device).cloned().unwrap_or(unlisted)
        }
    }
}
