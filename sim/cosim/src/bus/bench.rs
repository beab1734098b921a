//! Runs a wrapper a clock at a time, between a master and the model.

use mqqsig_bundle::{Bus, Wrapper};
use mqqsig_model::random::Random;

use super::axil::AxiLite;
use super::master::{Access, Fault, LONGEST_PAUSE, Master, word};
use super::model::Model;
use super::wishbone::Wishbone;
use crate::bench::{Deadline, Stop};
use crate::report::{Mismatch, WrapperReport};
use crate::{Error, Pin, Simulator};

pub(super) struct Bench {
    pub model: Model,
    pub report: WrapperReport,
    /// The cycle on which a reset cuts in.
    pub reset_at: Option<usize>,
    core: Simulator,
    master: Box<dyn Master>,
    clk: Pin,
    rst: Pin,
    irq: Pin,
    random: Random,
    deadline: Deadline,
}

impl Bench {
    pub fn new(
        core: Simulator,
        wrapper: Wrapper,
        top: String,
        model: Model,
        seed: &str,
        deadline: Deadline,
    ) -> Result<Self, Error> {
        for port in wrapper.ports() {
            let shape = core.pin(&port.name).ok().map(|pin| (core.width(pin), core.is_input(pin)));
            if shape != Some((port.width, port.is_input)) {
                return Err(Error::WrapperPort(top, port));
            }
        }
        let holds_key = model.holds_key();
        Ok(Self {
            model,
            report: WrapperReport { top, ..WrapperReport::default() },
            reset_at: None,
            master: match Bus::of(wrapper) {
                Bus::Wishbone => Box::new(Wishbone::new(&core)?),
                Bus::AxiLite => Box::new(AxiLite::new(&core, holds_key)?),
            },
            clk: core.pin("clk")?,
            rst: core.pin("rst")?,
            irq: core.pin("irq")?,
            core,
            deadline,
            random: Random::new("mqqsig bus", seed),
        })
    }

    /// Closes the waveform, and gives the counts.
    pub fn finish(self) -> Result<WrapperReport, Error> {
        self.core.close()?;
        Ok(WrapperReport {
            checked: self.model.checked,
            accepted: self.model.accepted,
            ..self.report
        })
    }

    /// Holds `rst` for one cycle or a few, with the bus as it is.
    pub fn reset(&mut self) -> Result<(), Stop> {
        self.core.set_bit(self.rst, true);
        let (before, is_running) = (self.shown(), self.report.cycles > 0);
        for _ in 0..[1, 1, 2, 5][self.random.below(4)] {
            self.tick()?;
            if self.master.is_answered(&self.core) || self.core.bit(self.irq) {
                let what = "a response or irq is high in a reset, after its first edge";
                return Err(self.stop(Fault::new(what, 0, 1)));
            }
            if is_running {
                self.model.check_shown(&[before, self.shown()], &[]).map_err(|it| self.stop(it))?;
            }
        }
        self.core.set_bit(self.rst, false);
        self.model.clear();
        (self.model.irq_enabled, self.reset_at) = (false, None);
        Ok(())
    }

    /// Makes these accesses, and judges their answers. Gives how many were served, which is none
    /// if a reset cut in. No read among them may depend on a write.
    pub fn run(&mut self, accesses: &[Access]) -> Result<usize, Stop> {
        self.master.start(accesses, &mut self.random);
        let mut answers = vec![None; accesses.len()];
        let limit = accesses.len() * (2 * LONGEST_PAUSE + 20);
        let (start, mut spare) = (self.report.cycles, usize::from(self.random.below(8) == 0));
        let (mut shown, may_interrupt) = (vec![self.shown()], self.model.may_interrupt(accesses));
        // Now and then a spare cycle follows, in which nothing may be answered.
        loop {
            self.master.drive(&mut self.core, &mut self.random);
            if self.reset_at.is_some_and(|cycle| cycle <= self.report.cycles) {
                self.report.resets += 1;
                return self.reset().map(|()| 0);
            }
            self.core.eval().map_err(|error| self.stopped(error))?;
            self.master.sample(&self.core, &mut answers).map_err(|fault| self.stop(fault))?;
            shown.push(self.shown());
            self.tick()?;
            shown.push(self.shown());
            if self.core.bit(self.irq) && !may_interrupt {
                return Err(self.stop(Fault::new("irq is wrong", 0, 1)));
            }
            match answers.iter().position(Option::is_none) {
                None if spare == 0 => break,
                None => spare -= 1,
                Some(place) if self.report.cycles > start + limit => {
                    let what = format!("{} hangs the bus", accesses[place]);
                    let found = format!("none in {limit} cycles");
                    return Err(self.stop(Fault::new(what, "a response", found)));
                }
                Some(_) => {}
            }
        }
        let answers: Vec<_> = answers.into_iter().flatten().collect();
        for (&access, &answer) in accesses.iter().zip(&answers) {
            self.model.follow(access, answer).map_err(|fault| self.stop(fault))?;
        }
        self.model.follow_irq(self.core.bit(self.irq)).map_err(|fault| self.stop(fault))?;
        let reads = accesses.iter().zip(&answers).filter(|(access, _)| access.data.is_none());
        let reads: Vec<_> = reads.map(|(_, answer)| answer.data).collect();
        self.model.check_shown(&shown, &reads).map_err(|fault| self.stop(fault))?;
        let served = answers.iter().filter(|answer| answer.is_served).count();
        self.report.accesses += accesses.len();
        self.report.refused += accesses.len() - served;
        Ok(served)
    }

    /// Leaves the bus alone, as a processor does that has other work. It ends before a reset is due.
    pub fn rest(&mut self, cycles: usize) -> Result<(), Stop> {
        self.master.start(&[], &mut self.random);
        self.master.drive(&mut self.core, &mut self.random);
        let (end, before) = (self.report.cycles + cycles, self.shown());
        while self.report.cycles < end.min(self.reset_at.unwrap_or(end)) {
            self.tick()?;
            self.model.follow_irq(self.core.bit(self.irq)).map_err(|fault| self.stop(fault))?;
            self.master.sample(&self.core, &mut []).map_err(|fault| self.stop(fault))?;
            self.model.check_shown(&[before, self.shown()], &[]).map_err(|it| self.stop(it))?;
        }
        Ok(())
    }

    /// The word on the port that answers reads.
    fn shown(&self) -> u32 {
        word(self.core.get(self.master.data()))
    }

    fn tick(&mut self) -> Result<(), Stop> {
        self.core.tick(self.clk).map_err(|error| self.stopped(error))?;
        self.report.cycles += 1;
        self.deadline.check()
    }

    pub fn stop(&self, Fault(what, expected, found): Fault) -> Stop {
        let case = self.model.due.front().or(self.model.sending.as_ref());
        let what = format!("in {}, {what}", self.report.top);
        Stop::Mismatch(Mismatch::new(self.report.cycles, what, expected, found).about(case))
    }

    fn stopped(&self, error: Error) -> Stop {
        match error.fault_of_core() {
            Some([what, expected, found]) => self.stop(Fault::new(what, expected, found)),
            None => Stop::Error(error),
        }
    }
}
