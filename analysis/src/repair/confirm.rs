//! A repair counts once it has been written into the source, and that has been read and verified.

use faultline_frontend::program::{ExprKind, FunctionId, Program};
use faultline_frontend::{Edit, Span};
use faultline_logic::{Answer, Effort, Interval, Sort, Stopped};

use super::atoms::constant_value;
use super::phrase::UNKNOWN;
use super::search::{Pick, Stocks};
use super::spell::{self, Precedence, Speller};
use super::{FURTHER_LOCATION, Mend};
use crate::driver::{self, Analysis};
use crate::effects::Effects;
use crate::localize::Inquiry;
use crate::vcgen::{Generator, Setting};
use crate::verify::{self, Asker, Verified};
use crate::{Repair, Status, walk};

/// How many repairs are confirmed of a location that has the cheapest. Any other gets one.
const SHOWN: usize = 2;
/// A run on inputs up to `SMALL` in size that takes more than `TURNS` turns is taken as endless.
const SMALL: i128 = 2;
const TURNS: u32 = 8;

/// The repairs that survive, for each search.
pub(super) fn each(
    inquiry: &Inquiry<'_>,
    stocks: &Stocks<'_>,
    found: Vec<Vec<Vec<Pick>>>,
) -> Result<Vec<Vec<Mend>>, Stopped> {
    let drafts = |repairs: Vec<Vec<Pick>>| {
        repairs.into_iter().map(|picks| drafts(inquiry, stocks, picks)).collect()
    };
    let drafts: Vec<Vec<Vec<Mend>>> = found.into_iter().map(drafts).collect();
    let judge = Judge::new(inquiry);
    let busy: Vec<&Vec<Vec<Mend>>> = drafts.iter().filter(|repairs| !repairs.is_empty()).collect();
    let cost = |repairs: &[Vec<Mend>]| repairs.iter().flatten().map(|mend| mend.cost).min();
    let cheapest = busy.iter().filter_map(|repairs| cost(repairs)).min();
    let mut confirmed = driver::each(&busy, |repairs| {
        let (mut confirmed, wanted) =
            (Vec::new(), if cost(repairs) == cheapest { SHOWN } else { 1 });
        for spellings in *repairs {
            for mend in spellings {
                if confirmed.len() < wanted && judge.accepts(&mend.repair.edits)? {
                    confirmed.push(mend.clone());
                    break;
                }
            }
        }
        Ok(confirmed)
    })?
    .into_iter();
    Ok(drafts
        .iter()
        .map(
            |repairs| {
                if repairs.is_empty() { Vec::new() } else { confirmed.next().unwrap_or_default() }
            },
        )
        .collect())
}

/// The ways to write some picks down, best first: in the definitions of macros, and at the uses.
fn drafts(inquiry: &Inquiry<'_>, stocks: &Stocks<'_>, mut picks: Vec<Pick>) -> Vec<Mend> {
    let (program, candidates) = (inquiry.analysis.program, &inquiry.candidates.all);
    picks.sort_by_key(|pick| candidates[pick.hole].origin().span);
    let (mut at_uses, mut in_definitions) = (Vec::new(), Vec::new());
    for pick in &picks {
        let (candidate, speller) =
            (&candidates[pick.hole], Speller { program, constant: pick.constant });
        let (stock, span) = (&stocks.0[&candidate.function], candidate.origin().span);
        let text = match (&pick.expr.kind, pick.constant) {
            (ExprKind::Constant(UNKNOWN), Some(value)) => {
                speller.replacement(&stock.natural(value, None), span, candidate.context)
            }
            (ExprKind::Binary(op, ..), _)
                if pick.what == "another operator"
                    && let Some(text) =
                        speller.with_operator(candidate.expr, *op, candidate.context) =>
            {
                text
            }
            _ => speller.replacement(&pick.expr, span, candidate.context),
        };
        let at_use = candidate.origin().exact.then_some(Edit { span, text });
        // A name that nothing uses was most likely meant to be used here.
        let is_meant = pick.expr.origin.from_macro.as_ref().is_some_and(|named| {
            named.definition == Span::default() && stock.is_unused(&named.name)
        });
        in_definitions.push(in_definition(inquiry, pick).filter(|_| !is_meant).or(at_use.clone()));
        at_uses.push(at_use);
    }
    let cost =
        picks.iter().map(|pick| pick.cost + FURTHER_LOCATION).sum::<u32>() - FURTHER_LOCATION;
    let mut what: Vec<&str> = picks.iter().map(|pick| pick.what).collect();
    what.dedup();
    let mut ways: Vec<Vec<Edit>> = [in_definitions, at_uses]
        .into_iter()
        .filter_map(|edits| edits.into_iter().collect())
        .collect();
    ways.dedup();
    let mend = |edits: Vec<Edit>| {
        let replacements = edits.iter().map(|edit| edit.text.clone()).collect();
        Mend {
            repair: Repair { replacements, edits },
            cost,
            what: what.join(", and "),
            picks: picks.clone(),
        }
    };
    ways.into_iter().map(mend).collect()
}

/// The edit of a macro's definition that makes a pick, if the macro is no part of the specification.
fn in_definition(inquiry: &Inquiry<'_>, pick: &Pick) -> Option<Edit> {
    let (program, candidate) = (inquiry.analysis.program, &inquiry.candidates.all[pick.hole]);
    let used = candidate
        .origin()
        .from_macro
        .as_ref()
        .filter(|used| is_editable(program, &used.name, used.definition))?;
    let (span, old) = (used.definition, program.sources.text(used.definition));
    let text = match (&walk::bare(candidate.expr).kind, &pick.expr.kind) {
        (_, ExprKind::Constant(UNKNOWN)) => number(program, pick.constant?, span),
        _ if let Some(value) = constant_value(&pick.expr) => number(program, value, span),
        (ExprKind::Binary(before, ..), ExprKind::Binary(after, ..))
            if pick.what == "another operator" =>
        {
            let symbol = spell::operator(*before).0;
            let is_operator = |c: char| "<>=!&|+-*/%^".contains(c);
            let mut tokens = old.split(|c| !is_operator(c)).filter(|token| *token == symbol);
            let (token, None) = (tokens.next()?, tokens.next()) else { return None };
            let at = token.as_ptr().addr() - old.as_ptr().addr();
            format!("{}{}{}", &old[..at], spell::operator(*after).0, &old[at + symbol.len()..])
        }
        _ => return None,
    };
    Some(Edit { span, text })
}

pub(super) fn number(program: &Program, value: i128, span: Span) -> String {
    Speller { program, constant: None }.replacement(
        &super::phrase::constant(value),
        span,
        Precedence::Postfix,
    )
}

/// To change a macro that an annotation uses would change what is to be proved.
pub(super) fn is_editable(program: &Program, name: &str, definition: Span) -> bool {
    let mentions = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
    };
    let in_annotation = |text: &str| {
        [("/*@", "*/"), ("//@", "\n")].iter().any(|(open, close)| {
            text.split(open).skip(1).any(|rest| mentions(rest.split(close).next().unwrap_or(rest)))
        })
    };
    !program.sources.file(definition.file).is_system()
        && !program
            .sources
            .files()
            .iter()
            .any(|file| !file.is_system() && in_annotation(file.text()))
}

/// Whether nothing that is verified says that the function ends.
pub(super) fn may_not_terminate(inquiry: &Inquiry<'_>) -> bool {
    let (analysis, id) = (inquiry.analysis, inquiry.function);
    let measured = matches!(&analysis.program[id].contract, Some(Ok(contract)) if contract.decreases.is_some());
    !inquiry.generator.conditions.open_loops.is_empty()
        || !measured && analysis.effects.reachable(id).contains(&id)
}

pub(super) struct Judge<'a> {
    analysis: &'a Analysis<'a>,
    function: FunctionId,
    verified: &'a [Verified],
    may_not_terminate: bool,
}

impl<'a> Judge<'a> {
    pub fn new(inquiry: &Inquiry<'a>) -> Judge<'a> {
        let Inquiry { analysis, function, verified, .. } = *inquiry;
        Judge { analysis, function, verified, may_not_terminate: may_not_terminate(inquiry) }
    }

    /// The edited function is proved, and so is every other that the edits bear on.
    pub fn accepts(&self, edits: &[Edit]) -> Result<bool, Stopped> {
        let old = self.analysis.program;
        let overlap = |pair: &[Edit]| {
            pair[0].span.file == pair[1].span.file
                && pair[0].span.end > pair[1].span.start
                && pair[1].span.end > pair[0].span.start
        };
        let Some(program) = (!edits.windows(2).any(overlap))
            .then(|| self.analysis.reloader.reload(old, edits).ok())
            .flatten()
        else {
            return Ok(false);
        };
        let effects = Effects::new(&program);
        let analysis = Analysis { program: &program, effects: &effects, ..*self.analysis };
        let counterpart = |id: FunctionId| {
            let path =
                |program: &Program, span: Span| program.sources.file(span.file).path().to_owned();
            let same = |new: &faultline_frontend::program::Function| {
                new.name == old[id].name && path(&program, new.span) == path(old, old[id].span)
            };
            program.functions.iter().position(same).map(|position| FunctionId(position as u32))
        };
        let is_private = |edit: &Edit| matches!(&old[self.function].body, Some(Ok(body)) if body.span.contains(edit.span));
        let shared =
            !edits.iter().all(is_private) || self.analysis.effects.is_inlined(self.function);
        let uses_edit = |id: FunctionId| {
            let mut definitions = old[id]
                .body
                .iter()
                .flatten()
                .flat_map(walk::expressions)
                .filter_map(|expr| expr.origin.from_macro.as_ref());
            definitions.any(|used| edits.iter().any(|edit| edit.span.contains(used.definition)))
        };
        let others = self.verified.iter().filter(|other| shared && other.id != self.function);
        let others = others.filter(|other| {
            other.finding.status == Status::Proved
                || other.finding.status == Status::Failed && uses_edit(other.id)
        });
        for id in [self.function].into_iter().chain(others.map(|other| other.id)) {
            if !counterpart(id).map_or(Ok(false), |id| verify::is_proved(&analysis, id))? {
                return Ok(false);
            }
        }
        match counterpart(self.function).filter(|_| self.may_not_terminate) {
            Some(id) => Ok(match ending(&analysis, id)? {
                Ending::Always => true,
                other => other >= ending(self.analysis, self.function)? && other > Ending::Never,
            }),
            None => Ok(true),
        }
    }
}

/// Which runs of a function end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Never,
    Sometimes,
    /// All on small inputs.
    Always,
}

fn ending(analysis: &Analysis<'_>, id: FunctionId) -> Result<Ending, Stopped> {
    let [Ok(cut), Ok(unrolled)] = [None, Some(TURNS)]
        .map(|unroll| Generator::function(Setting { unroll, ..analysis.setting() }, id))
    else {
        return Ok(Ending::Sometimes);
    };
    let (cut, mut unrolled) = (Asker::new(analysis, cut), Asker::new(analysis, unrolled));
    let (conditions, terms) = (&unrolled.generator.conditions, &mut unrolled.generator.terms);
    let mut endless = vec![terms.any(conditions.overruns.iter().copied())];
    for input in terms.free_variables(&endless) {
        if terms.sort(input) == Sort::Int {
            endless.push(terms.inside(input, Interval::new(-SMALL, SMALL)));
        }
    }
    let (endless, returns) = (
        terms.all(endless),
        cut.generator.conditions.returns.unwrap_or(faultline_logic::Term::TRUE),
    );
    let questions = vec![
        cut.satisfy(returns, Vec::new(), Effort::Brief),
        unrolled.satisfy(endless, Vec::new(), Effort::Brief),
    ];
    Ok(match &analysis.decide(questions)?[..] {
        [Ok(Answer::Unsatisfiable), _] => Ending::Never,
        [_, Ok(Answer::Unsatisfiable)] => Ending::Always,
        _ => Ending::Sometimes,
    })
}
