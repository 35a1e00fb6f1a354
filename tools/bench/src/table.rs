//! Markdown tables, printed a row at a time.

/// The first column is aligned to the left, and the rest to the right.
pub fn heading(titles: &[&str]) {
    println!("\n| {} |\n|---|{}", titles.join(" | "), "--:|".repeat(titles.len() - 1));
}

pub fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

/// Rounded to a whole number, with commas between the thousands.
pub fn whole(number: f64) -> String {
    let mut digits = format!("{:.0}", number.max(0.0));
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}
