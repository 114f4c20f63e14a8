//! Takes tests from a later version of a crate, without their assertions, so that only the attribute can fail them.

use anyhow::{Context, Result};

/// A module `borrowed` with the calls of these tests. Each assertion in them must be one line.
pub fn calls_of_tests(source: &str, tests: &[&str]) -> Result<String> {
    let mut module = "\n#[cfg(test)]\nmod borrowed {\n    use super::*;\n".to_owned();
    for test in tests {
        let start = source.find(&format!("    fn {test}(")).with_context(|| format!("there is no test `{test}`"))?;
        let lines = source[start..].lines().take_while(|line| *line != "    }");
        let calls: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("assert")).collect();
        module += &format!("    #[test]\n{}\n    }}\n", calls.join("\n"));
    }
    Ok(module + "}\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_calls_of_the_named_test_are_left() {
        let source = "    fn a() {\n        one();\n        assert!(two());\n    }\n    fn b() {\n    }\n";
        let module = super::calls_of_tests(source, &["a"]).unwrap();
        assert!(module.ends_with("    #[test]\n    fn a() {\n        one();\n    }\n}\n"), "{module}");
    }
}
