//! `report.html`: one file that loads nothing.
//!
//! The summary, the figures and the provenance are plain HTML. `assets/report.js` builds the table
//! of results and the view of a version from the JSON of `data`.

mod data;
mod provenance;

use crate::error::Result;
use crate::escape::xml;
use crate::figures::Figure;
use crate::section::Section;
use crate::store::Run;
use crate::suite::Suite;
use crate::wording::counted;

const STYLE: &str = include_str!("../../assets/report.css");
const SCRIPT: &str = include_str!("../../assets/report.js");
const RESULTS: &str = include_str!("../../assets/results.html");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
/// The page gets no longer table than this.
const TABLE_ROWS: usize = 200;

pub(crate) fn html(run: &Run, sections: &[Section], warnings: &[String]) -> Result<String> {
    let title = match run.info.name.as_str() {
        "" => "Faultline report".into(),
        name => format!("Faultline report: {}", xml(name)),
    };
    let versions: usize = sections.iter().map(|section| section.suite.versions.len()).sum();
    let mut html = format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header><h1>{title}</h1>\n<p>{} in {}, run on {} UTC</p>\n<nav>",
        counted(versions, "version"),
        counted(sections.len(), "suite"),
        run.info.date(),
    );
    for Section { suite, .. } in sections {
        html += &format!("<a href=\"#suite-{}\">{}</a> ", suite.stem, xml(suite.name));
    }
    if !sections.is_empty() {
        html += "<a href=\"#results\">Results</a> ";
    }
    html += "<a href=\"#provenance\">Provenance</a></nav></header>\n<main>\n";
    html.extend(
        warnings.iter().map(|text| format!("<p class=\"warning\">Warning: {}.</p>\n", xml(text))),
    );

    if sections.is_empty() {
        html += "<p>The run has no results.</p>\n";
    } else {
        html.extend(sections.iter().map(Section::html));
        html += RESULTS;
        html += &format!(
            "<script type=\"application/json\" id=\"data\">{}</script>\n",
            data::json(run)?
        );
        html += &format!("<script type=\"module\">\n{SCRIPT}</script>\n");
    }
    Ok(html + &provenance::html(&run.info) + "</main>\n</body>\n</html>\n")
}

impl Section<'_> {
    fn html(&self) -> String {
        let Suite { name, stem, .. } = self.suite;
        let mut html =
            format!("<section id=\"suite-{stem}\"><h2>{}</h2>\n", xml(&self.summary.title));
        html += &self.summary.html();
        html += &gallery(&self.overviews);
        if !self.scatter_plots.is_empty() {
            html += &folded(&format!("{name}: tool against tool"), &gallery(&self.scatter_plots));
        }
        for table in self.further.iter().chain([&self.versions]) {
            html += &folded(&table.title, &table.abridged(TABLE_ROWS).html());
        }
        html + "</section>\n"
    }
}

fn gallery(figures: &[Figure]) -> String {
    let figures = figures.iter().map(|Figure { svg, caption, .. }| {
        format!("<figure>{svg}<figcaption>{}.</figcaption></figure>\n", xml(caption))
    });
    format!("<div class=\"figures\">\n{}</div>\n", figures.collect::<String>())
}

fn folded(title: &str, html: &str) -> String {
    format!("<details><summary>{}</summary>\n{html}</details>\n", xml(title))
}
