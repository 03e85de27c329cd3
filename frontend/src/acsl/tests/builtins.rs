//! The built-in contracts and logic.

use super::Unit;
use super::scope::{CHAR, SIZE, pointer};
use crate::Span;
use crate::acsl::builtins::{Subject, paragraphs};
use crate::acsl::check::Checker;
use crate::acsl::parse::Parser;
use crate::lexer::{Dialect, lex};
use crate::typed::{Program, Type, VarId};

#[test]
fn every_paragraph_checks() {
    let mut unit = Unit::new();
    for (_, text, subject) in paragraphs() {
        let name = match subject {
            Subject::Contract(name) => name,
            Subject::Logic(name) => {
                unit.logic.load_builtin_logic(name);
                assert_eq!(unit.logic.builtin_names.overloads(name).len(), 1, "{name}");
                continue;
            }
        };
        let tokens = lex(text, Span::default(), Dialect::Acsl);
        let prototype = Parser::new(&tokens, Span::default(), &|_| false).prototype().unwrap();
        let mut checker = Checker::new(&mut unit.logic, &mut unit.scope);
        let result = checker.resolve(&prototype.result.unwrap()).unwrap();
        let types = prototype.parameters.iter().map(|p| checker.resolve(&p.ty).unwrap());
        let parameters: Vec<_> = (0..).map(VarId).zip(types).collect();
        let contract = unit.logic.builtin_contract(name, &parameters, &result);
        assert!(contract.is_some_and(|contract| contract.behaviors[0].assigns.is_some()), "{name}");
    }
    assert!(unit.logic.declared.iter().all(|declared| declared.function.definition.is_ok()));
    assert!(unit.logic.builtin_facts.iter().all(|fact| fact.proposition.is_ok()));
}

#[test]
fn a_contract_needs_the_real_signature() {
    let mut unit = Unit::new();
    let contract =
        unit.logic.builtin_contract("abs", &[(VarId(1), Type::INT)], &Type::INT).unwrap();
    assert_eq!(
        unit.show(Ok(Ok(contract)), |printer, contract| printer.contract(contract)),
        "requires representable: (y >= -2147483647); ensures (result == ((y < 0) ? -y : y)); exits false; assigns []"
    );
    assert!(unit.logic.builtin_contract("abs", &[(VarId(0), SIZE)], &Type::INT).is_none());
    assert!(unit.logic.builtin_contract("abs", &[], &Type::INT).is_none());
    assert!(unit.logic.builtin_contract("valid_string", &[], &Type::INT).is_none());
}

#[test]
fn string_logic_is_loaded_on_demand_and_yields_to_the_users() {
    let mut unit = Unit::with("lemma first: \\true; logic integer strlen(char *t) = 0;");
    assert!(unit.logic.builtin_contract("strlen", &[(VarId(7), pointer(CHAR))], &SIZE).is_some());
    assert!(unit.logic.builtin_facts.is_empty());
    unit.predicates(
        r"
        valid_read_string(s) && strlen(s) > 0 ~> (valid_read_string{Here}(s) && (strlen{Here}(s) > 0))
        ends_at(s, 0) ~> error at `ends_at`: unknown name
        ",
    );
    let mut program = Program::default();
    unit.logic.finish(&mut program);
    assert_eq!(program.logic.iter().filter(|function| function.name == "strlen").count(), 2);
    let facts: Vec<_> = program.facts.iter().map(|fact| &*fact.name).collect();
    assert_eq!(facts, ["strlen_is_at_a_zero", "strlen_is_at_the_first_zero", "first"]);
}
