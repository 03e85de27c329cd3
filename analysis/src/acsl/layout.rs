//! Edits that put clauses into a file, laid out as its other annotations are.

use faultline_frontend::{Edit, Sources, Span};

const KEYWORDS: [&str; 4] = ["requires", "ensures", "assigns", "loop"];

/// How a comment of several clauses is laid out, apart from its indentation.
struct Style<'a> {
    /// The first clause stands on a line of its own, and not beside `/*@`.
    opens_alone: bool,
    /// What stands before a clause on a line of its own.
    margin: &'a str,
    /// The line that closes the comment, unless the last clause does.
    closing: Option<&'a str>,
}

impl<'a> Style<'a> {
    /// That of the first annotation with a clause on a later line.
    fn of(text: &'a str) -> Style<'a> {
        let of_comment = |(start, _): (usize, &str)| {
            let (indent, comment) = (line_before(text, start), &text[start..]);
            let comment = &comment[..comment.find("*/")? + 2];
            let unindented = |line: &'a str| line.strip_prefix(indent).unwrap_or(line);
            let margin = comment.lines().skip(1).map(unindented).find_map(|line| {
                let clause = line.trim_start_matches([' ', '\t', '@']);
                let is_clause = KEYWORDS.iter().any(|word| clause.starts_with(word));
                is_clause.then(|| &line[..line.len() - clause.len()])
            })?;
            let last = comment.lines().last().map(unindented);
            Some(Style {
                opens_alone: comment.lines().next()?.trim() == "/*@",
                margin,
                closing: last.filter(|line| line.trim_start_matches([' ', '\t', '@']) == "*/"),
            })
        };
        let usual = Style { opens_alone: false, margin: "    ", closing: None };
        text.match_indices("/*@").find_map(of_comment).unwrap_or(usual)
    }
}

fn line_before(text: &str, offset: usize) -> &str {
    text[..offset].rsplit(['\n', '\r']).next().unwrap_or_default()
}

fn line_break(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

fn insertion(at: Span, offset: usize, text: String) -> Edit {
    Edit { span: Span { start: offset as u32, end: offset as u32, ..at }, text }
}

/// A new annotation ahead of the text at `before`. The clauses come without their semicolons.
pub(crate) fn new_comment(sources: &Sources, before: Span, clauses: &[String]) -> Edit {
    let (text, start) = (sources.file(before.file).text(), before.start as usize);
    let indent = line_before(text, start);
    if !indent.trim().is_empty() {
        return insertion(before, start, format!("/*@ {}; */ ", clauses.join("; ")));
    }
    let (style, next) = (Style::of(text), format!("{}{indent}", line_break(text)));
    let margin = format!("{next}{}", style.margin);
    let opening = if style.opens_alone { &margin } else { " " };
    let closing = style.closing.map_or(" */".into(), |line| format!("{next}{line}"));
    let clauses = clauses.join(&format!(";{margin}"));
    insertion(before, start, format!("/*@{opening}{clauses};{closing}{next}"))
}

/// A clause with the `loop` that belongs to its keyword.
pub(crate) fn whole_clause(sources: &Sources, clause: Span) -> Span {
    let before = sources.file(clause.file).text()[..clause.start as usize].trim_end();
    match before.strip_suffix("loop") {
        Some(rest) => Span { start: rest.len() as u32, ..clause },
        None => clause,
    }
}

/// An annotation that is there, and that clauses are added to.
pub(crate) struct Comment<'a> {
    text: &'a str,
    /// Its opening, `/*@` or `//@`.
    opening: Span,
    /// What separates two clauses.
    gap: String,
    /// Where a `//@` comment ends that has to become a block.
    line_end: Option<usize>,
}

impl<'a> Comment<'a> {
    /// Nothing, if the clause comes from a macro.
    pub fn around(sources: &'a Sources, clause: Span) -> Option<Comment<'a>> {
        let text = sources.file(clause.file).text();
        let before = text.get(..clause.start as usize)?;
        let start = before.rfind("/*@").max(before.rfind("//@"))?;
        let opening = Span { start: start as u32, end: start as u32 + 3, ..clause };
        let indent = line_before(text, start);
        let line = text[start..].lines().next()?;
        let is_line = line.starts_with("//");
        let stays_on_its_line = !indent.trim().is_empty()
            || is_line && (line[3..].contains("//") || line.contains("*/"));
        let style = match is_line {
            true => Style::of(""),
            false => Style::of(&text[start - indent.len()..start + text[start..].find("*/")? + 2]),
        };
        let gap = match stays_on_its_line {
            true => " ".into(),
            false => format!("{}{indent}{}", line_break(text), style.margin),
        };
        let line_end = (is_line && !stays_on_its_line).then(|| start + line.trim_end().len());
        Some(Comment { text, opening, gap, line_end })
    }

    /// Whether a clause that is not after the one that it was found by lies in it.
    pub fn holds(&self, clause: Span) -> bool {
        clause.file == self.opening.file && clause.start >= self.opening.end
    }

    /// Where its first clause starts.
    fn start(&self) -> usize {
        let rest = &self.text[self.opening.end as usize..];
        self.text.len() - rest.trim_start_matches([' ', '\t', '\r', '\n', '@']).len()
    }

    /// Just after the semicolon of a clause.
    fn end_of(&self, clause: Span) -> usize {
        let end = clause.end as usize;
        end + self.text[end..].find(';').map_or(0, |at| at + 1)
    }

    /// Adds each clause after the one given with it, or else at the start.
    pub fn add(&self, clauses: &[(Option<Span>, String)]) -> Vec<Edit> {
        let mut edits: Vec<Edit> = Vec::new();
        let mut insert = |offset: usize, text: String| match edits
            .iter_mut()
            .find(|edit| edit.span.start as usize == offset)
        {
            Some(edit) => edit.text += &text,
            None => edits.push(insertion(self.opening, offset, text)),
        };
        for (after, clause) in clauses {
            match after {
                Some(earlier) => insert(self.end_of(*earlier), format!("{}{clause};", self.gap)),
                None => insert(self.start(), format!("{clause};{}", self.gap)),
            }
        }
        if let Some(end) = self.line_end.filter(|_| !clauses.is_empty()) {
            insert(end, " */".into());
            edits.push(Edit { span: self.opening, text: "/*@".into() });
        }
        edits
    }

    /// Takes a clause out, with the space up to the next.
    pub fn remove(&self, clause: Span) -> Edit {
        let rest = &self.text[self.end_of(clause)..];
        let spaces: &[char] = match self.text[self.opening.start as usize..].starts_with("//") {
            true => &[' '],
            false => &[' ', '\t', '\r', '\n', '@'],
        };
        let end = self.text.len() - rest.trim_start_matches(spaces).len();
        Edit { span: Span { end: end as u32, ..clause }, text: String::new() }
    }
}

/// Where the declaration starts that has a name at this place.
pub(crate) fn declaration_start(sources: &Sources, name: Span) -> Span {
    let before = &sources.file(name.file).text()[..name.start as usize];
    let is_specifier = |c: char| c.is_alphanumeric() || " \t_*".contains(c);
    let mut start = before.trim_end_matches(is_specifier).len();
    // The type may stand on the line before.
    while let Some(earlier) = before[..start].strip_suffix('\n') {
        let line = earlier.rsplit('\n').next().unwrap_or_default();
        if line.trim().is_empty() || !line.trim_end().chars().all(is_specifier) {
            break;
        }
        start = earlier.len() - line.len();
    }
    let start = before.len() - before[start..].trim_start().len();
    Span { start: start as u32, ..name }
}

/// Edits of an edited file as edits of the original. Nothing, if one touches the earlier edits.
pub(crate) fn before_edits(earlier: &[Edit], later: &[Edit]) -> Option<Vec<Edit>> {
    let moved = |edit: &Edit| {
        let mut own: Vec<&Edit> =
            earlier.iter().filter(|it| it.span.file == edit.span.file).collect();
        own.sort_by_key(|it| it.span);
        let mut growth = 0;
        for Edit { span, text } in own {
            let start = i64::from(span.start) + growth;
            if i64::from(edit.span.end) <= start {
                break;
            } else if i64::from(edit.span.start) < start + text.len() as i64 {
                return None;
            }
            growth += text.len() as i64 - i64::from(span.end - span.start);
        }
        let [start, end] =
            [edit.span.start, edit.span.end].map(|it| (i64::from(it) - growth) as u32);
        Some(Edit { span: Span { start, end, ..edit.span }, text: edit.text.clone() })
    };
    later.iter().map(moved).collect()
}
