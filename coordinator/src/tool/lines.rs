//! Reads the lines that an external tool reports.

use faultline_analysis::Status;
use percent_encoding::percent_decode_str;
use regex::{Regex, RegexBuilder};
use serde_json::Value;

use crate::suite::FileLine;

/// What an external tool reported.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReportedLines {
    /// Where its output states one.
    pub status: Option<Status>,
    /// Each with its tie group. A lower group ranks higher.
    pub diagnoses: Vec<(usize, Vec<FileLine>)>,
    /// The tool's own, where its output states one.
    pub version: Option<String>,
    /// What a reader has to know about these lines.
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub enum Reader {
    /// The results of all runs, or only those of some rules.
    Sarif { rules: Option<Vec<String>> },
    /// Faultline's own JSON.
    Json,
    /// A regular expression whose group `line`, or else whose first group, is a line number.
    Pattern(Regex),
}

/// A set of lines, as the tool gives it.
struct Found {
    tie: Option<u64>,
    /// Higher is more suspicious.
    score: Option<f64>,
    lines: Vec<(String, u64)>,
}

impl Reader {
    pub fn pattern(text: &str) -> Result<Reader, String> {
        let regex =
            RegexBuilder::new(text).multi_line(true).crlf(true).build().map_err(|error| {
                let error = error.to_string();
                let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
                format!("this is no regular expression: {cause}")
            })?;
        if regex.captures_len() < 2 {
            return Err(r"the pattern needs a group for the line, such as `(?<line>\d+)`".into());
        }
        Ok(Reader::Pattern(regex))
    }

    /// `name` gives the suite's name for a file. Scores order the lines, and equal ones tie.
    /// Without scores, everything ties unless the output is `ranked`.
    pub fn read(
        &self,
        output: &str,
        ranked: bool,
        name: &dyn Fn(&str) -> String,
    ) -> Result<ReportedLines, String> {
        let parse = || {
            serde_json::from_str::<Value>(output)
                .map_err(|it| format!("its output is no JSON: {it}"))
        };
        let ((status, mut found), version) = match self {
            Reader::Sarif { rules } => {
                let log = parse()?;
                let driver = &log["runs"][0]["tool"]["driver"];
                let version = driver["version"].as_str().or(driver["semanticVersion"].as_str());
                ((None, sarif(&log, rules.as_deref())?), version.map(String::from))
            }
            Reader::Json => (json(&parse()?)?, None),
            Reader::Pattern(regex) => ((None, matches(regex, output)?), None),
        };
        found.retain(|found| !found.lines.is_empty());
        let is_scored = found.iter().any(|found| found.score.is_some());
        found.sort_by(|a, b| b.score.partial_cmp(&a.score).expect("no score is NaN"));
        let mut diagnoses = Vec::new();
        let (mut group, mut previous) = (0, None);
        for Found { tie, score, lines } in found {
            let is_new = match previous.replace((tie, score)) {
                _ if !is_scored && !ranked => false,
                Some((_, earlier)) if is_scored => earlier != score,
                Some((earlier, _)) => tie.is_none() || earlier != tie,
                None => true,
            };
            group += usize::from(is_new);
            let line = |(file, line): (String, u64)| match u32::try_from(line) {
                Ok(line @ 1..) => Ok(FileLine { file: name(&file), line }),
                _ => Err(format!("it reports line {line}")),
            };
            diagnoses.push((group, lines.into_iter().map(line).collect::<Result<_, _>>()?));
        }
        Ok(ReportedLines { status, diagnoses, version, notes: Vec::new() })
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn matches(regex: &Regex, output: &str) -> Result<Vec<Found>, String> {
    let read = |found: regex::Captures| {
        let line = found.name("line").or(found.get(1)).map_or("", |it| it.as_str());
        let line = line.parse().map_err(|_| format!("the pattern takes `{line}` for a line"))?;
        let score = found.name("score").map(|it| it.as_str().trim()).map(|text| {
            text.parse::<f64>().map_err(|_| format!("the pattern takes `{text}` for a score"))
        });
        // A formula gives NaN for a line that no test runs. That ranks last, as no score does.
        let score = score.transpose()?.filter(|score| !score.is_nan());
        let file = found.name("file").map_or("", |it| it.as_str());
        Ok(Found { tie: None, score, lines: vec![(file.into(), line)] })
    };
    regex.captures_iter(output).map(read).collect()
}

fn json(document: &Value) -> Result<(Option<Status>, Vec<Found>), String> {
    if document["format_version"] != 1 || !document["functions"].is_array() {
        return Err("its output is not Faultline's JSON of format version 1".into());
    }
    let status =
        |function: &Value| Status::ALL.into_iter().find(|it| function["status"] == it.name());
    let line = |at: &Value| Some((at["file"].as_str().unwrap_or("").into(), at["line"].as_u64()?));
    let functions = || items(&document["functions"]);
    let mut diagnoses: Vec<_> = functions().flat_map(|it| items(&it["diagnoses"])).collect();
    diagnoses.sort_by_key(|diagnosis| diagnosis["rank"].as_u64());
    let found = diagnoses.iter().map(|it| Found {
        tie: it["tie_group"].as_u64(),
        score: it["score"].as_f64(),
        lines: items(&it["locations"]).filter_map(line).collect(),
    });
    Ok((functions().filter_map(status).max(), found.collect()))
}

fn sarif(log: &Value, rules: Option<&[String]>) -> Result<Vec<Found>, String> {
    if !log["runs"].is_array() {
        return Err("its output is no SARIF: it has no `runs`".into());
    }
    let mut found = Vec::new();
    for run in items(&log["runs"]) {
        if items(&run["invocations"]).any(|it| it["executionSuccessful"] == false) {
            return Err("its output says that it failed".into());
        }
        let line = |location: &Value| {
            let place = &location["physicalLocation"];
            let artifact = &place["artifactLocation"];
            let listed = |index: u64| run["artifacts"][index as usize]["location"]["uri"].as_str();
            let uri = artifact["uri"].as_str().or_else(|| listed(artifact["index"].as_u64()?));
            // An index that names no artifact must not stand for the main file.
            let uri = uri.unwrap_or(if artifact.is_null() { "" } else { "?" });
            let path = uri.strip_prefix("file://").or(uri.strip_prefix("file:")).unwrap_or(uri);
            let path = percent_decode_str(path).decode_utf8_lossy().into_owned();
            Some((path, place["region"]["startLine"].as_u64()?))
        };
        for result in items(&run["results"]) {
            let rule = result["ruleId"].as_str().or(result["rule"]["id"].as_str());
            let wanted = rules.is_none_or(|rules| rules.iter().any(|it| Some(&**it) == rule));
            if wanted && result["kind"] != "pass" && result["kind"] != "notApplicable" {
                let tie = result["properties"]["tieGroup"].as_u64();
                // SARIF's own `rank` is a score from 0 to 100, or -1 for none.
                let rank = result["rank"].as_f64().filter(|&rank| rank >= 0.0);
                let score = result["properties"]["score"].as_f64().or(rank);
                let lines = items(&result["locations"]).filter_map(line).collect();
                found.push(Found { tie, score, lines });
            }
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(reader: Reader, output: &str, ranked: bool) -> Vec<String> {
        let lines = reader.read(output, ranked, &str::to_owned).unwrap();
        let all = lines.diagnoses.iter().flat_map(|(tie, at)| at.iter().map(move |at| (tie, at)));
        all.map(|(tie, at)| format!("{tie} {}:{}", at.file, at.line)).collect()
    }

    #[test]
    fn a_pattern_gives_an_order_only_on_request() {
        let reader = || Reader::pattern(r"^(?<file>\S+):(?<line>\d+)$").unwrap();
        let output = "a.c:7\r\nnoise\r\nb.c:3\r\n";
        assert_eq!(read(reader(), output, false), ["0 a.c:7", "0 b.c:3"]);
        assert_eq!(read(reader(), output, true), ["1 a.c:7", "2 b.c:3"]);
    }

    #[test]
    fn sarif_files_are_decoded_or_looked_up_and_other_rules_left_out() {
        let result = |rule, artifact, line| {
            format!(
                r#"{{"ruleId": "{rule}", "locations": [{{"physicalLocation":
                    {{"artifactLocation": {artifact}, "region": {{"startLine": {line}}}}}}}]}}"#
            )
        };
        let log = format!(
            r#"{{"runs": [{{"artifacts": [{{"location": {{"uri": "b.c"}}}}], "results": [{}, {}, {}]}}]}}"#,
            result("fault", r#"{"uri": "file:///my%20dir/a.c"}"#, 4),
            result("style", r#"{"uri": "a.c"}"#, 5),
            result("fault", r#"{"index": 0}"#, 6),
        );
        let reader = Reader::Sarif { rules: Some(vec!["fault".into()]) };
        assert_eq!(read(reader, &log, false), ["0 /my dir/a.c:4", "0 b.c:6"]);
    }

    #[test]
    fn scores_rank_and_equal_ones_tie() {
        let reader = Reader::pattern(r"^(?<line>\d+) (?<score>\S+)$").unwrap();
        let lines = read(reader, "1 0.5\n2 NaN\n3 inf\n4 5e-1\n5 -0\n6 0\n", false);
        assert_eq!(lines, ["1 :3", "2 :1", "2 :4", "3 :5", "3 :6", "4 :2"]);

        let result = |line, rank| {
            let place = serde_json::json!({"physicalLocation": {"region": {"startLine": line}}});
            serde_json::json!({"rank": rank, "locations": [place]})
        };
        let results = [result(1, 10), result(2, 90), result(3, 10)];
        let log = serde_json::json!({"runs": [{"results": results}]}).to_string();
        assert_eq!(read(Reader::Sarif { rules: None }, &log, true), ["1 :2", "2 :1", "2 :3"]);
    }

    #[test]
    fn our_json_keeps_its_ties() {
        let diagnosis = |rank, tie| {
            format!(
                r#"{{"rank": {rank}, "tie_group": {tie}, "locations": [{{"file": "a.c", "line": {rank}}}]}}"#
            )
        };
        let diagnoses = [diagnosis(1, 5), diagnosis(2, 5), diagnosis(3, 6)].join(",");
        let output =
            format!(r#"{{"format_version": 1, "functions": [{{"diagnoses": [{diagnoses}]}}]}}"#);
        assert_eq!(read(Reader::Json, &output, true), ["1 a.c:1", "1 a.c:2", "2 a.c:3"]);
    }
}
