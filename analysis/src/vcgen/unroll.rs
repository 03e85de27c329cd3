//! Loops, followed turn by turn as a real run takes them.

use faultline_frontend::Span;
use faultline_frontend::typed::Loop;
use faultline_logic::Term;

use super::{Generator, Supported};
use crate::GoalKind;

/// Turns that every run takes do not count against the bound, up to so many.
const CERTAIN_TURNS: u32 = 300;
/// No run is followed once so many blocks, jumps and turns have been.
const TOTAL_STEPS: u32 = 20_000;

impl Generator<'_> {
    pub(super) fn unroll(&mut self, repeat: &Loop, bound: u32) -> Supported<()> {
        let start = self.enter_loop();
        self.check_invariants(repeat, GoalKind::InvariantEstablished, &[])?;
        let mut turns = 0;
        for _ in 0..CERTAIN_TURNS.max(bound + 1) {
            if self.flow.is_dead() || turns > bound || self.is_exhausted() {
                break;
            }
            self.start_turn();
            let measure = self.variant(repeat)?;
            let exit = self.turn(repeat)?;
            turns += u32::from(exit != Term::FALSE || repeat.guard.is_none());
            self.start_turn();
            self.check_turn(repeat, &[], measure)?;
        }
        self.overrun();
        self.exit_loop(start);
        Ok(())
    }

    pub(super) fn visit(&mut self, span: Span) {
        if self.setting.unroll.is_some() && !self.flow.is_dead() {
            self.conditions.visits.push((span, self.flow.reached(), self.flow.known()));
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.clock > TOTAL_STEPS
    }

    /// Stops following the runs that get here.
    pub(super) fn overrun(&mut self) {
        let flow = self.leave();
        self.conditions.overruns.push(flow.known());
    }
}
