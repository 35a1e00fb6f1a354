//! `check --exhaustive`: every state of every small network. What it finds becomes a case like any
//! other, which the sampling search's own judge confirms and shrinks.

mod fairness;
mod networks;
mod space;

use std::ops::ControlFlow;
use std::sync::Arc;

use semcheck_events::{Environment, SensorChoices, Step, Trace};
use semcheck_harness::claims::Start;
use semcheck_harness::{Halt, Machine, Problem};
use semcheck_inputs::DeviceId;
use semcheck_search::{Campaign, Verdict};

use self::fairness::{fair_components, fair_cycle};
use self::networks::{Catalogue, MOST_DEVICES, Network};
use self::space::{COLD, Cut, Devices, Lapses, Space, StateId, members};
use super::judge::{Doubt, Judge};
use crate::case::{Case, Past, Timetable, Way, environments};
use crate::scene::Scene;
use crate::search::{Judged, Search, Standing, broken_by, undecided};
use crate::{Explored, Outcome};

/// In one environment, unless the user gives a bound of their own. It keeps a search of a program that
/// counts for ever within a gigabyte or so.
pub const MOST_STATES_OF_A_NETWORK: u64 = 1_000_000;

/// What came of one network, and of each change to it.
#[derive(Default)]
struct Survey {
    states: u64,
    firings: usize,
    /// Whether the assumptions left any claim to be judged.
    is_judged: bool,
    is_too_large: bool,
    doubt: Option<Verdict>,
    suspect: Option<Case>,
}

/// A way to a state, and what is then repeated for ever, if that matters.
struct Lasso {
    to: StateId,
    last_turn: Option<Devices>,
    cycle: Option<Vec<Devices>>,
}

pub(super) fn explore(judge: &Judge, campaign: Campaign) -> Result<Outcome, Problem> {
    let (search, bounds) = (judge.search, judge.search.bounds);
    check_fitness(search)?;
    let readings = small_readings(search);
    let is_symmetric = !search.observed[0].tells_ids_apart() && has_uniform_fixed_readings(search)?;
    let catalogue = Catalogue::new(&readings, bounds.devices, is_symmetric).ok_or_else(|| {
        Problem::usage(
            "there are too many networks to count; give fewer `--devices` or `--readings`",
        )
    })?;
    let explorer = Explorer { judge, catalogue: &catalogue, campaign };
    let (mut outcome, mut explored) = (Outcome::default(), Explored::default());
    let (mut ending, mut found) = (Ok(()), None);
    campaign.watcher.begin(Some(catalogue.count()), "networks");
    let survey = |index| catalogue.nth(index).map(|network| explorer.survey(&network));
    let ran = campaign.run_warily(catalogue.count(), survey, |_, survey| {
        let Some(survey) = survey else { return ControlFlow::Continue(()) };
        let Ok((survey, judged)) =
            survey.and_then(|it| it.judged(judge)).map_err(|it| ending = Err(it))
        else {
            return ControlFlow::Break(());
        };
        (explored.networks, explored.states) =
            (explored.networks + 1, explored.states + survey.states);
        explored.is_too_large =
            survey.is_too_large || bounds.max_states.is_some_and(|it| explored.states > it);
        outcome.count(&judged);
        let is_hopeless = explored.is_too_large || judged.verdict.is_over_a_limit();
        found = survey.suspect.zip(judged.verdict.failure());
        if found.is_some() || is_hopeless {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    ending?;
    outcome.report.interrupted = found.is_none() && campaign.is_interrupted();
    explored.is_too_large &= !outcome.report.interrupted;
    explored.complete = ran == catalogue.count()
        && found.is_none()
        && !explored.is_too_large
        && outcome.report.inconclusive == 0;
    if let Some((case, failure)) = found {
        let case = search.shrunk(case, &failure, &campaign.shrinker(), &|it| judge.case(it));
        search.conclude(&mut outcome, search.with_case(judge.witness(&case)?, &case)?);
    }
    Ok(Outcome { explored: Some(Explored { readings, is_symmetric, ..explored }), ..outcome })
}

fn check_fitness(search: &Search) -> Result<(), Problem> {
    let (bounds, reads) = (search.bounds, search.reads);
    let why: String = match () {
        _ if bounds.from == Start::Anywhere => {
            "cannot start `--from anywhere`, where the states have no end".into()
        }
        _ if bounds.devices > MOST_DEVICES => format!("takes at most {MOST_DEVICES} devices"),
        _ if bounds.tolerance.is_some() => {
            "compares values exactly, and takes no `--tolerance`".into()
        }
        _ if reads.time => "cannot explore a program or a property that reads time".into(),
        _ if search.is_timed() => "cannot explore a program or a property that reads chance".into(),
        _ if reads.position => "has networks without positions, and `position` is read".into(),
        _ => return Ok(()),
    };
    Err(Problem::usage(format!("`--exhaustive` {why}")))
}

fn small_readings(search: &Search) -> Vec<SensorChoices> {
    let mut readings = search.observed[0].small_readings();
    readings.retain(|(name, _)| !search.is_fixed(name));
    search.add_given_measures(&mut readings);
    for (name, set) in &mut readings {
        search.given_readings(name).inspect(|given| *set = given.to_vec());
    }
    readings
}

fn has_uniform_fixed_readings(search: &Search) -> Result<bool, Problem> {
    let bounds = search.bounds;
    let devices: Vec<DeviceId> = (0..bounds.devices as DeviceId).collect();
    let fixed = search.programs[0].readings(&bounds.sensors, &devices, &bounds.options.limits)?;
    Ok(fixed.values().all(|sensors| Some(sensors) == fixed.get(&0)))
}

impl Survey {
    fn judged(self, judge: &Judge) -> Result<(Survey, Judged), Problem> {
        let verdict = match (&self.suspect, &self.doubt) {
            (Some(case), _) => match judge.case(case)?.verdict {
                Verdict::Holds { .. } => Verdict::undecided(
                    "a counterexample did not replay, which is a fault of semcheck",
                ),
                verdict => verdict,
            },
            (None, Some(doubt)) => doubt.clone(),
            (None, None) if self.is_too_large => {
                Verdict::undecided("the states of a network were not all explored")
            }
            (None, None) => Verdict::HOLDS,
        };
        let standing = if self.is_judged { Standing::Decided } else { Standing::Discarded };
        let judged = Judged { verdict, standing, events: self.firings, paces: Vec::new() };
        Ok((self, judged))
    }
}

struct Explorer<'a> {
    judge: &'a Judge<'a>,
    catalogue: &'a Catalogue<'a>,
    campaign: Campaign<'a>,
}

/// Which claims the assumptions leave in force.
#[derive(Clone, Copy)]
struct InForce {
    always: bool,
    on_the_end: bool,
}

impl InForce {
    fn any(self) -> bool {
        self.always || self.on_the_end
    }
}

impl Explorer<'_> {
    fn survey(&self, network: &Network) -> Result<Survey, Problem> {
        let search = self.judge.search;
        let changes = match search.bounds.from {
            Start::History => self.catalogue.changes(network),
            _ => Vec::new(),
        };
        let networks = [network].into_iter().chain(changes.iter().map(|change| &change.to));
        let bare: Vec<_> = networks.map(|it| self.catalogue.environment(it)).collect();
        let steps = bare.iter().cloned().map(Step::Env).collect();
        let scenario = search.with_fixed_sensors(Trace::new(None, steps).into())?;
        let machine = search.observed[0].machine(&scenario, &search.bounds.options.limits)?;
        let new_links: Vec<_> =
            [None].into_iter().chain(changes.iter().map(|it| it.new_link)).collect();
        let mut survey = Survey::default();
        if let Err(doubt) =
            self.fill(&mut survey, &*machine, &environments(&scenario), &bare, &new_links)
        {
            survey.doubt = Some(Verdict::Inconclusive(doubt));
        }
        Ok(survey)
    }

    /// The first environment is run from cold, and each of the others from every state of the first.
    /// Those that are `bare` lack the fixed readings.
    fn fill(
        &self,
        survey: &mut Survey,
        machine: &dyn Machine,
        environments: &[Arc<Environment>],
        bare: &[Arc<Environment>],
        new_links: &[Option<[usize; 2]>],
    ) -> Result<(), Doubt> {
        let judge = self.judge;
        let assumed = environments.iter().map(|it| judge.is_assumed(machine, it));
        let assumed: Vec<bool> = assumed.collect::<Result<_, _>>()?;
        let in_force = |index: usize| InForce {
            always: !judge.always.is_empty() && assumed[0] && assumed[index],
            on_the_end: judge.has_claims_on_the_end() && assumed[index],
        };
        survey.is_judged = (0..environments.len()).any(|index| in_force(index).any());
        if !survey.is_judged {
            return Ok(());
        }
        let space = |index: usize| {
            let always =
                Lapses::of(if in_force(index).always { judge.always.clone() } else { 0..0 });
            Space::new(
                judge,
                machine,
                Scene::of(environments[index].clone()),
                new_links[index],
                always,
            )
        };
        let mut first = space(0);
        if let Some(lasso) = self.search(&mut first, [COLD].into_iter(), in_force(0), survey)? {
            let (_, timetable) = lasso.timetable(&first, &bare[0]);
            survey.suspect =
                Some(Case { ending: bare[0].clone(), ways: vec![Way::cold(timetable)] });
        }
        for index in (1..environments.len()).filter(|&index| in_force(index).any()) {
            if survey.suspect.is_some() || survey.is_too_large {
                break;
            }
            let mut second = space(index);
            if let Some(lasso) =
                self.search(&mut second, first.states(), in_force(index), survey)?
            {
                let (root, timetable) = lasso.timetable(&second, &bare[index]);
                let way =
                    Way { past: past(&bare[0], &first.way_to(root).1), ..Way::cold(timetable) };
                survey.suspect = Some(Case { ending: bare[index].clone(), ways: vec![way] });
            }
        }
        Ok(())
    }

    fn search(
        &self,
        space: &mut Space,
        roots: impl Iterator<Item = space::State>,
        in_force: InForce,
        survey: &mut Survey,
    ) -> Result<Option<Lasso>, Doubt> {
        let bounds = self.judge.search.bounds;
        let most = bounds
            .max_states
            .map_or(MOST_STATES_OF_A_NETWORK, |it| it.saturating_sub(survey.states));
        let may_hold = |states: usize| {
            states as u64 <= most.min(u64::from(u32::MAX) / 2)
                && bounds.options.limits.check_memory().is_ok()
                && !self.campaign.is_interrupted()
        };
        let is_fatal =
            |halt: &Halt| !halt.is_stuck() || (in_force.any() && broken_by(halt).is_some());
        let explored = space.explore(roots, is_fatal, may_hold);
        survey.states += space.len() as u64;
        survey.firings += space.firings();
        let lasso = |to, fired| Ok(Some(Lasso { to, last_turn: Some(fired), cycle: None }));
        match explored {
            Ok(stop) => survey.doubt = survey.doubt.take().or(stop.as_ref().map(undecided)),
            Err(Cut::Breach(state, fired)) => return lasso(state, fired),
            Err(Cut::Halts(state, fired, halt)) if halt.is_stuck() => return lasso(state, fired),
            Err(Cut::Halts(.., Halt { diagnostic, .. }) | Cut::Doubt(diagnostic)) => {
                return Err(diagnostic);
            }
            Err(Cut::TooLarge) => {
                bounds.options.limits.check_memory().map_err(|over| over.diagnostic())?;
                survey.is_too_large = true;
            }
        }
        // A fair cycle among some of the states is one among them all.
        if in_force.on_the_end { self.bad_cycle(space) } else { Ok(None) }
    }

    /// A fair cycle on which `eventually` fails somewhere, or a value changes.
    fn bad_cycle(&self, space: &mut Space) -> Result<Option<Lasso>, Doubt> {
        let mut eventually = Lapses::of(self.judge.eventually.clone());
        for component in fair_components(space) {
            let (start, values) = (component[0], space.values(component[0]));
            for &state in &component {
                if space.lapses(state, &mut eventually)? != 0
                    || (self.judge.settles && space.values(state) != values)
                {
                    let cycle = Some(fair_cycle(space, &component, [start, state]));
                    return Ok(Some(Lasso { to: start, last_turn: None, cycle }));
                }
            }
        }
        Ok(None)
    }
}

impl Lasso {
    /// With the root at which it starts.
    fn timetable(&self, space: &Space, environment: &Environment) -> (StateId, Timetable) {
        let (root, opening) = space.way_to(self.to);
        let opening = opening.into_iter().chain(self.last_turn).map(turn).collect();
        let cycle = self.cycle.as_ref().map(|cycle| cycle.iter().copied().map(turn).collect());
        (root, Timetable::of(opening, cycle.unwrap_or(Timetable::in_order(environment).cycle)))
    }
}

fn turn(devices: Devices) -> Vec<DeviceId> {
    members(devices).map(|device| device as DeviceId).collect()
}

fn past(environment: &Arc<Environment>, turns: &[Devices]) -> Past {
    let firings = (0..).zip(turns).flat_map(|(time, &devices): (i64, _)| {
        turn(devices).into_iter().map(move |device| Step::Fire { device, time: time.into() })
    });
    let steps = [Step::Env(environment.clone())].into_iter().chain(firings);
    Past { trace: Trace::new(None, steps.collect()), together: true }
}
