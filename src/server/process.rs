//! The standard `process_*` metrics, with the CPU time to the nanosecond. The `prometheus` crate
//! cuts it to whole seconds, so that a light load would plot as zeros and spikes.

use prometheus::core::{Collector, Desc};
use prometheus::process_collector::ProcessCollector;
use prometheus::proto::{Counter, MetricFamily};
use rustix::time::{ClockId, clock_gettime};

pub struct Process(ProcessCollector);

impl Process {
    pub fn new() -> Self {
        Self(ProcessCollector::for_self())
    }
}

impl Collector for Process {
    fn desc(&self) -> Vec<&Desc> {
        self.0.desc()
    }

    fn collect(&self) -> Vec<MetricFamily> {
        let mut families = self.0.collect();
        let cpu = families.iter_mut().filter(|family| family.name() == "process_cpu_seconds_total");
        for metric in cpu.flat_map(|family| family.mut_metric()) {
            let (time, mut counter) = (clock_gettime(ClockId::ProcessCPUTime), Counter::default());
            counter.set_value(time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64);
            metric.set_counter(counter);
        }
        families
    }
}
