//! Prints the times of a race.

use crate::workloads::{Task, Workload};
use common::{Contestant, median};

pub struct Results<'r> {
    /// The first is the baseline.
    pub field: &'r [Contestant],
    pub workloads: &'r [Workload<'r>],
    /// The seconds by workload, contestant and round.
    pub samples: &'r [Vec<Vec<f64>>],
}

fn geometric_mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp())
}

impl Results<'_> {
    /// The median over rounds of a contestant's time divided by the baseline's. `None` if it does not enter.
    fn ratio(&self, workload: usize, contestant: usize) -> Option<f64> {
        let times = &self.samples[workload];
        let ratios = times[contestant].iter().zip(&times[0]).map(|(time, baseline)| time / baseline);
        (!times[contestant].is_empty()).then(|| median(ratios))
    }

    fn megabytes(&self, workload: usize) -> f64 {
        self.workloads[workload].src.len() as f64 / 1e6
    }

    pub fn print_tsv(&self) {
        println!("contestant\tworkload\tmedian_mb_s\tbest_mb_s\ttime_vs_hand");
        for (contestant, Contestant { name, .. }) in self.field.iter().enumerate() {
            for (index, workload) in self.workloads.iter().enumerate() {
                let Some(ratio) = self.ratio(index, contestant) else { continue };
                let times = self.samples[index][contestant].iter().copied();
                let usual = self.megabytes(index) / median(times.clone());
                let best = self.megabytes(index) / times.fold(f64::INFINITY, f64::min);
                println!("{name}\t{}\t{usual:.1}\t{best:.1}\t{ratio:.3}", workload.name);
            }
        }
    }

    /// A row for each workload, and then the mean and the worst of each kind. Kinds are never averaged together.
    pub fn print_table(&self) {
        let names: String = self.field[1..].iter().map(|contestant| format!("  {}", contestant.name)).collect();
        println!("{:<24}{:>10}{names}", "time / hand", "hand MB/s");
        for (index, workload) in self.workloads.iter().enumerate() {
            let speed = self.megabytes(index) / median(self.samples[index][0].iter().copied());
            self.print_row(&workload.name, &format!("{speed:.0}"), |contestant| self.ratio(index, contestant));
        }
        self.print_summary("values", |task| matches!(task, Task::Tree(_)));
        self.print_summary("checks", |task| matches!(task, Task::Check));
    }

    fn print_summary(&self, kind: &str, is_of_kind: fn(&Task) -> bool) {
        let ratios = |contestant| -> Vec<f64> {
            let chosen = (0..self.workloads.len()).filter(|&index| is_of_kind(&self.workloads[index].task));
            chosen.filter_map(|index| self.ratio(index, contestant)).collect()
        };
        self.print_row(&format!("{kind}: mean"), "", |contestant| geometric_mean(&ratios(contestant)));
        self.print_row(&format!("{kind}: worst"), "", |contestant| ratios(contestant).into_iter().reduce(f64::max));
    }

    fn print_row(&self, title: &str, speed: &str, ratio: impl Fn(usize) -> Option<f64>) {
        let cell = |(index, contestant): (usize, &Contestant)| {
            let text = ratio(index).map_or("-".into(), |ratio| format!("{ratio:.2}"));
            format!("  {text:>0$}", contestant.name.len())
        };
        println!("{title:<24}{speed:>10}{}", self.field.iter().enumerate().skip(1).map(cell).collect::<String>());
    }
}
