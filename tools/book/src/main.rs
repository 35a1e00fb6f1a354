//! The book's mdBook preprocessor. With `links SITE`, checks the built book instead.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use semcheck_book::splice::Splicer;
use semcheck_book::{catalogue, links, root};
use serde_json::Value;

type Done<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let done = match Vec::from_iter(args.iter().map(String::as_str)).as_slice() {
        [] => preprocess(),
        ["supports", _] => Ok(()),
        ["links", site] => check_links(Path::new(site)),
        _ => Err("usage: semcheck-book [links SITE]".into()),
    };
    done.map_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn check_links(site: &Path) -> Done {
    let broken = links::broken(site)?;
    if broken.is_empty() {
        Ok(())
    } else {
        Err(format!("broken links:\n{}", broken.join("\n")).into())
    }
}

/// mdBook sends `[context, book]`, and expects the book back.
fn preprocess() -> Done {
    let (_, mut book): (Value, Value) = serde_json::from_reader(std::io::stdin().lock())?;
    splice_chapters(&mut book, &Splicer { catalogue: catalogue::scan()?, semcheck: semcheck()? })?;
    Ok(serde_json::to_writer(std::io::stdout().lock(), &book)?)
}

fn splice_chapters(node: &mut Value, splicer: &Splicer) -> Done {
    if let Some(Value::String(content)) = node.get_mut("content") {
        *content = splicer.page(content)?;
    }
    match node {
        Value::Array(items) => items.iter_mut().try_for_each(|item| splice_chapters(item, splicer)),
        Value::Object(fields) => {
            fields.values_mut().try_for_each(|field| splice_chapters(field, splicer))
        }
        _ => Ok(()),
    }
}

/// The binary that `SEMCHECK` names, or else one built from this checkout.
fn semcheck() -> Done<PathBuf> {
    if let Some(path) = std::env::var_os("SEMCHECK") {
        return Ok(root().join(path));
    }
    let mut build = Command::new("cargo");
    build.args([
        "build",
        "--release",
        "--package",
        "semcheck",
        "--message-format",
        "json-render-diagnostics",
    ]);
    let messages = build.current_dir(root()).stderr(Stdio::inherit()).output()?.stdout;
    let mut messages =
        serde_json::Deserializer::from_slice(&messages).into_iter::<Value>().flatten();
    Ok(messages
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .ok_or("semcheck did not build")?)
}
