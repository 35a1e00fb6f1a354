//! Holds one run to the claims.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use semcheck_diagnostics::{Cause, Diagnostic, shorten};
use semcheck_events::Environment;
use semcheck_harness::claims::Claims;
use semcheck_harness::{Formula, Machine, Problem, list};
use semcheck_inputs::{Datum, DeviceId};
use semcheck_search::{Failure, Verdict};

use crate::case::{Case, environments};
use crate::course::{Course, End};
use crate::fate::{Swing, rounds, still_changing};
use crate::network::Moment;
use crate::scene::Scene;
use crate::search::{Judged, Search, Standing, broken_by, undecided};
use crate::{Exhibit, Witness, property};

const LONGEST_QUOTE: usize = 200;

pub(super) struct Judge<'a> {
    pub search: &'a Search<'a>,
    formulas: &'a [Formula],
    /// These three are indices among the formulas.
    pub assumptions: Range<usize>,
    pub always: Range<usize>,
    pub eventually: Range<usize>,
    pub settles: bool,
}

/// A formula that does not hold at a position.
pub(super) struct Lapse {
    formula: usize,
    pub at: usize,
    /// Why it has no value there, unless it is false.
    undefined: Option<Diagnostic>,
}

/// A lapse in a run.
struct Breach {
    lapse: Lapse,
    device: DeviceId,
    moment: usize,
    /// The device's own event at that moment, or else the moment's last.
    event: usize,
}

/// Why a case was judged as it was.
enum Finding {
    Nothing,
    Always(Breach),
    Eventually(Breach),
    Swings(Swing),
}

/// Why a formula says nothing either way, as when it is over a limit.
pub(super) type Doubt = Diagnostic;

impl<'a> Judge<'a> {
    /// The `formulas` are the assumptions, the `always` claims and the `eventually` claims.
    pub fn new(search: &'a Search, claims: &Claims, formulas: &'a [Formula]) -> Judge<'a> {
        let assumptions = 0..claims.assumptions.len();
        let always = assumptions.end..assumptions.end + claims.always.len();
        let eventually = always.end..formulas.len();
        Judge { search, formulas, assumptions, always, eventually, settles: claims.settles }
    }

    pub fn has_claims_on_the_end(&self) -> bool {
        self.settles || !self.eventually.is_empty()
    }

    /// Where any of the `formulas` does not hold. One that is undefined, as `head(Nil)` is, does not.
    pub fn lapses(
        &self,
        machine: &dyn Machine,
        formulas: Range<usize>,
        scene: &Scene,
        at: &[usize],
    ) -> Result<Vec<Lapse>, Doubt> {
        let mut lapses = Vec::new();
        for formula in formulas {
            for (&at, evaluation) in at.iter().zip(scene.evaluate(machine, formula, at)) {
                match evaluation {
                    Ok(None | Some(Datum::Bool(true))) => {}
                    Ok(Some(_)) => lapses.push(Lapse { formula, at, undefined: None }),
                    Err(why) if why.cause == Some(Cause::Undefined) => {
                        lapses.push(Lapse { formula, at, undefined: Some(why) });
                    }
                    Err(mut why) => {
                        why.message =
                            format!("{} has no value: {}", self.quote(formula), why.message);
                        return Err(why);
                    }
                }
            }
        }
        Ok(lapses)
    }

    pub fn is_assumed(
        &self,
        machine: &dyn Machine,
        environment: &Arc<Environment>,
    ) -> Result<bool, Doubt> {
        Ok(self.assumptions.is_empty() || {
            let scene = Scene::of(environment.clone());
            self.lapses(machine, self.assumptions.clone(), &scene, &scene.snapshot.positions())?
                .is_empty()
        })
    }

    pub fn case(&self, case: &Case) -> Result<Judged, Problem> {
        let is_always_bound = match self.assumed(case)? {
            Err(doubt) => return Ok(Judged::of(Verdict::Inconclusive(doubt), &[])),
            Ok([true, throughout]) if throughout || self.has_claims_on_the_end() => throughout,
            Ok(_) => {
                return Ok(Judged {
                    standing: Standing::Discarded,
                    ..Judged::of(Verdict::HOLDS, &[])
                });
            }
        };
        let course = Course::of(self.search, 0, &case.ways[0], &case.ending)?;
        let verdict = match self.find(&course, is_always_bound) {
            Ok(finding) => self.verdict(&course, &finding),
            Err(doubt) => Verdict::Inconclusive(doubt),
        };
        Ok(Judged::of(verdict, &[course]))
    }

    /// Whether the assumptions hold in the final environment; and in every one, if that matters.
    fn assumed(&self, case: &Case) -> Result<Result<[bool; 2], Doubt>, Problem> {
        if self.assumptions.is_empty() {
            return Ok(Ok([true; 2]));
        }
        let Search { observed, bounds, .. } = self.search;
        let scenario =
            self.search.with_fixed_sensors(case.ways[0].trace_to(&case.ending).into())?;
        let machine = observed[0].machine(&scenario, &bounds.options.limits)?;
        let environments = environments(&scenario);
        let wanted = if self.always.is_empty() { 1 } else { environments.len() };
        for (age, environment) in environments.iter().rev().take(wanted).enumerate() {
            match self.is_assumed(&*machine, environment) {
                Ok(true) => {}
                Ok(false) => return Ok(Ok([age > 0, false])),
                Err(doubt) => return Ok(Err(doubt)),
            }
        }
        Ok(Ok([true; 2]))
    }

    fn find(&self, course: &Course, is_always_bound: bool) -> Result<Finding, Doubt> {
        if is_always_bound && let Some(breach) = self.breach(course, true).transpose()? {
            return Ok(Finding::Always(breach));
        }
        if matches!(course.end, End::Halts(_)) {
            return Ok(Finding::Nothing);
        }
        let breach = self.breach(course, false).transpose()?.map(Finding::Eventually);
        let swing = || course.swing(self.search.bounds.tolerance).map(Finding::Swings);
        Ok(breach.or_else(|| self.settles.then(swing).flatten()).unwrap_or(Finding::Nothing))
    }

    /// The first of `always` at a device that fires, or of `eventually` anywhere in the watched stretch.
    fn breach(&self, course: &Course, is_always: bool) -> Option<Result<Breach, Doubt>> {
        let formulas = if is_always { &self.always } else { &self.eventually };
        if formulas.is_empty() {
            return None;
        }
        let (structure, machine) = (&course.network.structure, &*course.network.machine);
        let mut judged = Vec::new();
        course.review(|index, moment, scene| {
            let device_of = |event: usize| structure.device(event as u32);
            let at = if is_always {
                moment.events.clone().filter_map(|event| scene.position(device_of(event))).collect()
            } else if index < course.watched_from
                || (judged == scene.values && !self.search.is_timed())
            {
                return ControlFlow::Continue(());
            } else {
                judged.clone_from(&scene.values);
                scene.snapshot.positions()
            };
            let lapse = match self.lapses(machine, formulas.clone(), scene, &at) {
                Ok(lapses) => lapses.into_iter().next(),
                Err(doubt) => return ControlFlow::Break(Err(doubt)),
            };
            lapse.map_or(ControlFlow::Continue(()), |lapse| {
                let device = scene.snapshot.device(lapse.at);
                let own = moment.events.clone().find(|&event| device_of(event) == device);
                let event = own.unwrap_or(moment.events.end - 1);
                ControlFlow::Break(Ok(Breach { lapse, device, moment: index, event }))
            })
        })
    }

    fn verdict(&self, course: &Course, finding: &Finding) -> Verdict {
        let fails = |property, kind: usize, message| {
            Verdict::Fails(Failure::new(property, &kind.to_string(), message))
        };
        match (finding, &course.end) {
            (Finding::Always(breach), _) => {
                let message = format!("{} after event {}", self.in_words(breach), breach.event);
                fails(property::ALWAYS, breach.lapse.formula, message)
            }
            (_, End::Halts(halt)) => broken_by(halt).map_or_else(
                || undecided(halt),
                |property| {
                    fails(property, 0, format!("the run stops: {}", halt.diagnostic.message))
                },
            ),
            (Finding::Nothing, _) => Verdict::HOLDS,
            (Finding::Eventually(breach), &End::Repeats { period }) => {
                let when = match course.swing(None) {
                    None => format!(
                        "for ever: no value changes after round {}",
                        course.last_round_of_change()
                    ),
                    Some(_) => {
                        format!("after event {}, and again every {}", breach.event, rounds(period))
                    }
                };
                fails(
                    property::EVENTUALLY,
                    breach.lapse.formula,
                    format!("{} {when}", self.in_words(breach)),
                )
            }
            (Finding::Swings(Swing { event, device, values }), &End::Repeats { period }) => {
                let [old, new] =
                    values.map(|it| shorten(course.network.machine.show(it), LONGEST_QUOTE));
                let message = format!(
                    "the values never settle: device {device} goes from {old} to {new} at event {event}, and again every {}",
                    rounds(period)
                );
                fails(property::SETTLES, 0, message)
            }
            (Finding::Eventually(Breach { lapse, .. }), End::AtTheBound) => {
                Verdict::undecided(format!(
                    "{} still failed in the second half of {} rounds, and the run was not seen to repeat",
                    self.quote(lapse.formula),
                    self.search.bounds.patience
                ))
            }
            (Finding::Swings(_), End::AtTheBound) => still_changing(self.search),
        }
    }

    fn quote(&self, formula: usize) -> String {
        format!("`{}`", shorten(&self.formulas[formula].text, LONGEST_QUOTE))
    }

    fn in_words(&self, Breach { lapse, device, .. }: &Breach) -> String {
        let how = lapse
            .undefined
            .as_ref()
            .map_or("is false".into(), |why| format!("has no value ({})", why.message));
        format!("{} {how} at device {device}", self.quote(lapse.formula))
    }

    /// For a case that fails.
    pub fn witness(&self, case: &Case) -> Result<Witness, Problem> {
        let course = Course::of(self.search, 0, &case.ways[0], &case.ending)?;
        let finding = self
            .find(&course, self.assumed(case)?.is_ok_and(|it| it[1]))
            .map_err(Problem::in_call)?;
        let failure =
            self.verdict(&course, &finding).failure().expect("shrinking keeps the failure");
        let mut exhibit = match &finding {
            Finding::Always(breach) => {
                let Moment { environment, events } = &course.network.moments[breach.moment];
                let mut exhibit = Exhibit { cycle_from: None, ..course.exhibit(case, events.end) };
                exhibit
                    .notes
                    .extend(exhibit.fixed_from.is_none().then(|| present_links(environment)));
                exhibit
            }
            _ => course.whole_exhibit(case),
        };
        let (mut parts, mut device) = (Vec::new(), None);
        match &finding {
            Finding::Always(breach) | Finding::Eventually(breach) => {
                (parts, device) = (self.parts(&course, breach), Some(breach.device));
                exhibit.failing = Some(breach.event);
            }
            Finding::Swings(swing) => {
                (exhibit.failing, device) = (Some(swing.event), Some(swing.device))
            }
            Finding::Nothing => {}
        }
        let message = failure.diagnostic.message.clone();
        Ok(Witness {
            parts,
            device,
            ..self.search.witness(failure.property, message, vec![exhibit])
        })
    }

    fn parts(
        &self,
        course: &Course,
        Breach { lapse, moment, .. }: &Breach,
    ) -> Vec<(String, String)> {
        let parts = course.review(|index, _, Scene { snapshot, values }| match index == *moment {
            true => ControlFlow::Break(course.network.machine.parts(
                lapse.formula,
                snapshot,
                values,
                lapse.at,
            )),
            false => ControlFlow::Continue(()),
        });
        parts.unwrap_or_default()
    }
}

/// Of an environment in a history, where links may go one way.
fn present_links(environment: &Environment) -> String {
    let nodes = environment.nodes.iter();
    let links = nodes
        .clone()
        .flat_map(|node| node.heard_by.iter().map(|to| format!("{}→{to}", node.device)));
    format!(
        "The network then has {}, with {}.",
        list("device", nodes.map(|node| node.device)),
        list("link", links)
    )
}
