//! The size of the conditions.

use faultline_frontend::typed::FunctionId;
use faultline_frontend::{Input, load};

use crate::lower::Lowered;
use crate::modes::Mode;

/// The distinct subterms of all goals of a function with so many steps, in which `#` counts up.
fn size(step: &str, count: usize) -> usize {
    let steps: String = (0..count).map(|at| step.replace('#', &at.to_string())).collect();
    let text = format!(
        "int total;
         //@ requires x > 0; assigns total; ensures total > \\old(total) && \\result >= x;
         int specified(int x);
         int inlined(int x) {{ if (x < 0) return -x; return x; }}
         //@ assigns total, a[0 .. 999], *p; ensures \\result + total + a[k] + *p > 0;
         int long_one(int *a, int *p, int k, int x, int y) {{ {steps} return y; }}\n"
    );
    let mut input = Input::default();
    input.files.push("long.c".into());
    input.overlays.insert("long.c".into(), text.as_str().into());
    let loaded = load(&input).unwrap();
    let program = loaded[0].typed();
    let last = program.functions.iter().position(|function| function.name == "long_one").unwrap();
    let (lowered, last) = (Lowered::new(program), FunctionId(last as u32));
    let prepared = Mode::Verify.run(&lowered, true, last, &mut |_, _, _| {}).unwrap();
    let passive = prepared.passive().unwrap();
    let goals: Vec<_> = passive.conditions.goals.iter().map(|goal| goal.1).collect();
    passive.terms.size(&goals)
}

#[test]
fn the_conditions_of_ifs_in_a_row_are_linear_in_their_number() {
    let check = || {
        for step in [
            "if (x > #) y = y + x; else x = x - y;",
            "if (y == # + x) return #; y = x > # ? y + 1 : y;",
            "if (a[#] > x) a[#] = y++;",
            "if (x > #) *p = *p + y;",
            "if (x > #) y = specified(y);",
            "if (x > #) y = inlined(y - x);",
        ] {
            let [half, whole] = [100, 200].map(|count| size(step, count));
            assert!(half > 100 && whole * 10 <= half * 21, "{step}: {half}, then {whole}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(check).unwrap().join().unwrap();
}
