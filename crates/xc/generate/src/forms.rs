//! The forms that an expression of any type can take.

use semcheck_diagnostics::deep;

use crate::scope::{Generator, Ty, Variable};

/// Gives nothing if it does not apply.
type Form = fn(&mut Generator, &Ty, usize) -> Option<String>;

/// Each with its weight, the least size that it takes, and the features that it needs.
const FORMS: [(usize, usize, &[&str], Form); 16] = [
    (22, 3, &[], |g, ty, size| g.operation(ty, size)),
    (14, 2, &[], |g, ty, size| g.call_of_a_name(ty, size)),
    (9, 5, &["val"], |g, ty, size| g.val(ty, size)),
    (9, 5, &["if"], |g, ty, size| g.branch(ty, size)),
    (4, 5, &["mux"], |g, ty, size| Some(g.applied("mux", &[&Ty::Bool, ty, ty], size))),
    (10, 6, &["exchange"], |g, ty, size| g.exchange(ty, size)),
    (6, 3, &["nbr"], |g, ty, size| Some(g.applied("nbr", &[ty, ty], size))),
    (3, 3, &["old"], |g, ty, size| Some(g.applied("old", &[ty, ty], size))),
    (9, 4, &["nfold"], |g, ty, size| g.fold(ty, size)),
    (6, 3, &[], |g, ty, size| g.own_or_default(ty, size)),
    (5, 9, &["spawn", "lists"], |g, ty, size| g.spawn(ty, size)),
    (30, 7, &["spawn", "lists"], |g, ty, size| g.processes(ty, size)),
    (7, 5, &["higher-order"], |g, ty, size| g.call_of_a_value(ty, size)),
    (3, 4, &[], |g, ty, size| g.projection(ty, size)),
    (1, 14, &["recursion", "if", "higher-order"], |g, ty, size| g.recursion(ty, size)),
    (2, 18, &["val", "mux", "higher-order"], |g, ty, size| g.two_instances(ty, size)),
];

impl Generator<'_> {
    pub fn expr(&mut self, ty: &Ty, size: usize) -> String {
        let weights: Vec<usize> = (0..FORMS.len()).map(|form| self.weight(form, size)).collect();
        for _ in 0..8 {
            let mut ticket = self.rng.below(weights.iter().sum());
            let drawn = weights
                .iter()
                .position(|&weight| ticket.checked_sub(weight).map(|rest| ticket = rest).is_none());
            if let Some(text) = drawn.and_then(|form| deep(|| FORMS[form].3(self, ty, size))) {
                return text;
            }
        }
        self.leaf(ty)
    }

    fn weight(&mut self, form: usize, size: usize) -> usize {
        let (weight, least, needs, _) = FORMS[form];
        if size < least || !needs.iter().all(|feature| self.allows(feature)) {
            return 0;
        }
        weight * *self.leanings.entry(form).or_insert_with(|| *self.rng.pick(&[1, 2, 2, 6]))
    }

    fn applied(&mut self, function: &str, params: &[&Ty], size: usize) -> String {
        let mut left = size.saturating_sub(2);
        let arg = |(index, ty): (usize, &&Ty)| {
            let rest = params.len() - index;
            let share = if rest == 1 { left } else { self.rng.below(2 * left / rest + 1) };
            left -= share;
            self.expr(ty, share)
        };
        format!("{function}({})", Vec::from_iter(params.iter().enumerate().map(arg)).join(", "))
    }

    fn call_of_a_name(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let other = self.some_type(1);
        let (name, params) = self.variable(|Variable { ty: own, generic, .. }| {
            let instance =
                |ty_: &Ty| generic.map_or(own.clone(), |variable| own.with(variable, ty_));
            [instance(&other), instance(ty)].into_iter().find_map(|it| match it {
                Ty::Function(params, result) if *result == *ty => Some(params),
                _ => None,
            })
        })?;
        Some(self.applied(&name, &Vec::from_iter(&params), size))
    }

    fn call_of_a_value(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let params: Vec<Ty> = match self.rng.below(4) {
            0 => vec![ty.clone(); 2],
            _ => (0..self.rng.below(3)).map(|_| self.some_type(1)).collect(),
        };
        let (wanted, share) = (Ty::function(&params, ty), size * 2 / (2 + params.len()));
        let function = self.expr(&wanted, share);
        Some(self.applied(&function, &Vec::from_iter(&params), size - share))
    }

    fn val(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let share = self.rng.between(1, size / 2);
        let (variable, value) = if self.allows("higher-order") && self.rng.chance(0.2) {
            let (variable, params, body) = self.named_function(share);
            (variable, format!("({params}) => {body}"))
        } else {
            let ty = self.some_type(1);
            let value = self.expr(&ty, share);
            (Variable { name: format!("x{}", self.scope.len()), ty, generic: None }, value)
        };
        let name = variable.name.clone();
        self.scope.push(variable);
        let body = self.expr(ty, size - share);
        self.scope.pop();
        Some(match self.rng.below(5) {
            0 => format!("(let {name} = {value} in {body})"),
            _ => format!("(val {name} = {value}; {body})"),
        })
    }

    /// Sometimes with two copies of one arm, which must not align.
    fn branch(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let [a, b] = self.shares(size - 2);
        let (guard, then) = (self.expr(&Ty::Bool, size / 6), self.expr(ty, a));
        let otherwise =
            if a <= b && self.rng.chance(0.25) { then.clone() } else { self.expr(ty, b) };
        Some(format!("(if ({guard}) {{ {then} }} else {{ {otherwise} }})"))
    }

    /// The function of a built-in: mostly written in place, and sometimes any expression.
    fn operand(&mut self, params: &[Ty], result: &Ty, size: usize) -> (String, bool) {
        if self.allows("higher-order") && self.rng.chance(0.15) {
            return (self.expr(&Ty::function(params, result), size), false);
        }
        (self.lambda(params, |this| this.expr(result, size)), true)
    }

    fn exchange(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let sent = if self.rng.chance(0.6) { ty.clone() } else { self.some_type(1) };
        let has_old = self.allows("oldnbr") && self.rng.chance(0.3);
        let (params, [a, b]) =
            (vec![sent.clone(); 1 + usize::from(has_old)], self.shares(size - 4));
        let init = self.expr(&sent, size / 8);
        let (function, is_written) = match self.rng.below(4) {
            0 => self.operand(&params, &Ty::pair(ty, &sent), a + b),
            1 | 2 if sent == *ty => {
                (self.lambda(&params, |g| format!("retsend {}", g.expr(ty, a + b))), true)
            }
            _ => {
                let body =
                    |g: &mut Self| format!("return {} send {}", g.expr(ty, a), g.expr(&sent, b));
                (self.lambda(&params, body), true)
            }
        };
        Some(format!(
            "{}({init}, {function})",
            if has_old && !is_written { "oldnbr" } else { "exchange" }
        ))
    }

    fn fold(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let entry = if self.rng.chance(0.8) { ty.clone() } else { self.some_type(1) };
        let (params, share) = ([ty.clone(), entry.clone()], size / 3);
        let (function, share) = match self.builtin(&params, ty) {
            Some(name) if self.rng.chance(0.65) => (name.into(), 1),
            _ => (self.operand(&params, ty, share).0, share),
        };
        let (entries, start) = (self.expr(&entry, size - share - 2), self.expr(ty, size / 8));
        Some(format!("nfold({function}, {entries}, {start})"))
    }

    fn own_or_default(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let name = self.one_of(&["self", "updateSelf", "updateDef"].map(|name| (name, name)))?;
        Some(self.applied(name, &[ty, ty][usize::from(name == "self")..], size))
    }

    /// The output of the process with the least key. The device has a key of its own, so there is one.
    fn spawn(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let key = self.some_type(1);
        let (process, own) = (self.process(&key, ty, size - 6), self.expr(&key, size / 6));
        Some(format!("snd(head(spawn({process}, cons({own}, Nil))))"))
    }

    fn processes(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let Ty::List(item) = ty else { return None };
        let Ty::Pair(halves) = &**item else { return None };
        let process = self.process(&halves[0], &halves[1], size * 2 / 3);
        Some(format!("spawn({process}, {})", self.expr(&Ty::list(&halves[0]), size / 3)))
    }

    fn process(&mut self, key: &Ty, output: &Ty, size: usize) -> String {
        let key = std::slice::from_ref(key);
        if self.rng.chance(0.3) {
            return self.operand(key, &Ty::pair(output, &Ty::Bool), size).0;
        }
        self.lambda(key, |g| {
            format!("({}, {})", g.expr(output, size * 2 / 3), g.expr(&Ty::Bool, size / 4))
        })
    }

    fn projection(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let other = self.some_type(0);
        let (name, whole) = match self.rng.below(7) {
            0..3 => ("fst", Ty::pair(ty, &other)),
            3..6 => ("snd", Ty::pair(&other, ty)),
            _ => (
                "head",
                Some(Ty::list(ty)).filter(|_| self.allows("undefined") && self.allows("lists"))?,
            ),
        };
        self.allows(name).then(|| self.applied(name, &[&whole], size))
    }

    /// To a depth that differs from device to device.
    fn recursion(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let (name, start) = (format!("r{}", self.number()), self.leaf(ty));
        let (names, step) = self.binding(&[Ty::Num, ty.clone()], |g, _| g.expr(ty, size - 10));
        let ([n, x], depth) = ([&names[0], &names[1]], self.rng.pick(&["2", "min(uid(), 2)"]));
        let body = format!("if ({n} < 1) {{ {x} }} else {{ {name}({n} - 1, {step}) }}");
        Some(format!("fun {name}({n}, {x}) {{ {body} }}({depth}, {start})"))
    }

    /// Closures of one `fun`, made at two types, meet at one call. This is where `hm` is unsound,
    /// so it is how `safe` is attacked.
    fn two_instances(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let (variable, maker) = (self.number(), format!("f{}", self.number()));
        let hidden = Ty::Opaque(variable);
        let params = [hidden.clone(), Ty::function(std::slice::from_ref(&hidden), ty)];
        let (names, body) = self.binding(&params, |g, names| {
            let used = format!("{}({})", names[1], g.expr(&hidden, size / 3));
            // Every way that a function has of getting out.
            match g.rng.below(6) {
                0 => g.expr(&Ty::function(&[], ty), size / 2),
                1 => {
                    format!("if ({}) {{ () => {used} }} else {{ () => {used} }}", g.leaf(&Ty::Bool))
                }
                2 => format!("val g = () => {used}; () => g()"),
                3 => format!("exchange(0, (n) => return () => {used} send n)"),
                4 => format!("val g = (h) => () => h(); g(() => {used})"),
                _ => format!("() => {used}"),
            }
        });
        let first = self.some_type(0);
        let types = [if self.rng.chance(0.4) { first.clone() } else { self.some_type(1) }, first];
        let [a, b] = types.map(|it| {
            let params = params.each_ref().map(|param| param.with(variable, &it));
            self.applied(&maker, &params.each_ref(), size / 4)
        });
        let guard = self.leaf(&Ty::Bool);
        Some(format!("(val {maker} = ({}) => {body}; mux({guard}, {a}, {b})())", names.join(", ")))
    }
}
