//! Sets the docent's estimate beside the true number of patrons in range, for the book.
//!
//! Run it from the root of the repository. It prints a scenario in which one device reads the two
//! counts, for `semcheck draw` to plot, and reports the error on standard error.

use std::error::Error;
use std::fs;
use std::ops::Range;

use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Scenario, Step};
use semcheck_number::Num;
use semcheck_syntax::Program;
use semcheck_values::{DeviceId, Linked, Reading, Setup, Value};

const DOCENT: DeviceId = 0;
const COUNTING_RANGE: f64 = 25.0;

/// While the function is injected, and the same without its first five seconds.
const SPANS: [Range<f64>; 2] = [10.0..70.0, 15.0..70.0];

type Fallible<T> = Result<T, Box<dyn Error>>;

struct Firing {
    device: DeviceId,
    time: Num,
    value: f64,
}

/// One round of the docent.
struct Sample {
    time: f64,
    estimate: f64,
    truth: f64,
}

fn main() -> Fallible<()> {
    let gallery = Scenario::open("corpus/museum/gallery.ron", &Options::default())
        .map_err(|refusal| format!("{refusal:?}"))?;
    let firings = simulate(&gallery)?;
    let samples: Vec<_> = (firings.iter().filter(|firing| firing.device == DOCENT))
        .map(|Firing { time, value, .. }| Sample {
            time: time.to_f64(),
            estimate: *value,
            truth: patrons_in_range(&gallery, time) as f64,
        })
        .collect();
    SPANS.iter().for_each(|span| report_error(&samples, span));
    if let Some(last) = firings.iter().rfind(|firing| firing.value != 0.0) {
        eprintln!("the last count on any device is at {:.1} s", last.time.to_f64());
    }
    print_scenario(&samples);
    Ok(())
}

fn simulate(gallery: &Scenario) -> Fallible<Vec<Firing>> {
    let (limits, text) = (Limits::default(), fs::read_to_string("corpus/museum/museum.hfc")?);
    let program = Program::from_text(&text, &limits).map_err(|error| error.to_string())?;
    let mut program = Linked::new(program);
    for (_, reading, _) in gallery.readings() {
        if let Reading::Text(code) = reading {
            program.admit(&code, &limits).map_err(|error| error.to_string())?;
        }
    }
    let (trace, mut values) = (gallery.trace().ok_or("the gallery is not a trace")?, Vec::new());
    semcheck_fast::run_trace(&Setup::new(&program), trace, &mut |_, value| {
        values.push(if let Value::Num(count) = value { count.to_f64() } else { f64::NAN });
    })
    .map_err(|stop| stop.fault.diagnostic(&program).to_string())?;
    let fired = trace.steps().filter_map(|step| match step {
        Step::Fire { device, time } => Some((device, time)),
        Step::Env(_) => None,
    });
    Ok(fired.zip(values).map(|((device, time), value)| Firing { device, time, value }).collect())
}

/// By straight-line distance, which no device knows.
fn patrons_in_range(gallery: &Scenario, time: &Num) -> usize {
    let Some([x, y]) = gallery.position(DOCENT, time) else { return 0 };
    let patrons = gallery.devices().into_iter().filter(|&device| device != DOCENT);
    let places = patrons.filter_map(|patron| gallery.position(patron, time));
    places.filter(|place| (place[0] - x).hypot(place[1] - y) < COUNTING_RANGE).count()
}

fn report_error(samples: &[Sample], span: &Range<f64>) {
    let samples: Vec<_> = samples.iter().filter(|sample| span.contains(&sample.time)).collect();
    let mean = |part: fn(&Sample) -> f64| {
        samples.iter().map(|sample| part(sample)).sum::<f64>() / samples.len() as f64
    };
    eprintln!(
        "{span:?} s: mean true count {:.1}, mean error {:.1}, mean absolute error {:.1} ({:.1}%), largest {:.1}",
        mean(|sample| sample.truth),
        mean(|sample| sample.estimate - sample.truth),
        mean(Sample::miss),
        mean(|sample| 100.0 * sample.miss() / sample.truth),
        samples.iter().map(|sample| sample.miss()).fold(0.0, f64::max),
    );
}

impl Sample {
    fn miss(&self) -> f64 {
        (self.estimate - self.truth).abs()
    }
}

fn print_scenario(samples: &[Sample]) {
    let schedule = |part: fn(&Sample) -> f64| {
        let readings = samples.iter().map(|sample| format!("{}: {:.2}", sample.time, part(sample)));
        readings.collect::<Vec<_>>().join(", ")
    };
    println!("(world: (range: 0, duration: 80, period: 0.1, devices: [(at: (0, 0))], sensors: {{");
    println!("    \"sns-estimate\": {{{}}},", schedule(|sample| sample.estimate));
    println!("    \"sns-truth\": {{{}}},", schedule(|sample| sample.truth));
    println!("}}))");
}
