use rstest::rstest;

use crate::{folder_with, semcheck_in};

const FIELD_AS_TEST: &str = "(sum-hood (if (> (nbr-range) 0) 0 1))";

#[rstest]
fn every_command_takes_the_forms_of_mit_proto(
    #[values(
        "check --always=value=1 --from=cold --cases=2",
        "check --always=value=1 --exhaustive --devices=2",
        "stabilises --cases=2",
        "equiv a.proto --cases=2",
        "equiv -e 1 --language=proto --eventually --cases=2",
        "measure --metric=m=value",
        "adequacy --cases=1"
    )]
    command: &str,
    #[values(("", "--dialect=mit"), (";@ dialect: mit", "--seed=0"), (";@ network: line:1\n;@ dialect: mit", "--seed=0"))]
    asked_by: (&str, &str),
) {
    let (directives, flag) = asked_by;
    let folder = folder_with(&[("a.proto", format!("{directives}\n;@ settles\n{FIELD_AS_TEST}"))]);
    let mut arguments = Vec::from_iter(command.split(' '));
    arguments.splice(1..1, ["a.proto", flag]);
    let ran = semcheck_in(folder.path(), &arguments);
    assert_eq!(ran.status, 0, "{ran:?}");
}
