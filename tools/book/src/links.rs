//! Checks that the built book links only to what is there, and loads nothing from another host.

use std::io;
use std::path::Path;

use crate::{File, files, root};

/// One line for each broken link in the pages below `site`.
pub fn broken(site: &Path) -> io::Result<Vec<String>> {
    let pages = files(site, "html")?;
    // The page for a missing page is served from anywhere, so its links are absolute.
    let checked = pages.iter().filter(|page| !page.path.ends_with("404.html"));
    let mut broken = Vec::new();
    for page in checked {
        for tag in page.text.split('<').filter_map(|rest| rest.split_once('>')).map(|(tag, _)| tag)
        {
            let targets = [" href=\"", " src=\""]
                .into_iter()
                .filter_map(|key| Some(tag.split_once(key)?.1.split_once('"')?.0));
            let faults =
                targets.filter_map(|target| Some((target, fault(page, tag, target, &pages)?)));
            broken.extend(faults.map(|(target, fault)| format!("{}: {target} {fault}", page.path)));
        }
    }
    if pages.is_empty() {
        broken.push(format!("{} holds no page", site.display()));
    }
    Ok(broken)
}

fn fault(page: &File, tag: &str, target: &str, pages: &[File]) -> Option<&'static str> {
    if target.contains("//") {
        return (!tag.starts_with("a ")).then_some("is loaded from another host");
    }
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let path = if file.is_empty() {
        page.path.clone().into()
    } else {
        Path::new(&page.path).with_file_name(file)
    };
    if !root().join(&path).exists() {
        return Some("does not exist");
    }
    let linked = pages.iter().find(|other| Path::new(&other.path) == path)?;
    (!anchor.is_empty() && !linked.text.contains(&format!("id=\"{anchor}\"")))
        .then_some("names no heading")
}
