//! Serial ports: 8 data bits, no parity, one stop bit, no flow control.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow};
use serial2::{KeepSettings, SerialPort};

use super::explain;

const STALL: Duration = Duration::from_secs(10);

pub fn open(path: &Path, baud: u32) -> Result<SerialPort> {
    let refusal = |error| explain(path, &error, &advice_if_missing(), "dialout");
    // The settings stay until the lock is ours, or they would upset whoever has the port.
    let mut port = SerialPort::open(path, KeepSettings).map_err(refusal)?;
    #[cfg(unix)]
    super::lock(&port).map_err(refusal)?;

    let mut settings = port.get_configuration().map_err(refusal)?;
    settings.set_raw();
    (settings.set_baud_rate(baud))
        .and_then(|()| port.set_configuration(&settings))
        .and_then(|()| port.set_write_timeout(STALL))
        .map_err(|error| anyhow!("{} cannot run at {baud} baud: {error}", path.display()))?;
    Ok(port)
}

/// The bytes of 20 ms, but few enough that the driver always has room for all of them.
pub fn chunk(bytes_per_second: f64) -> usize {
    ((bytes_per_second / 50.0) as usize).min(512)
}

fn advice_if_missing() -> String {
    let ports = SerialPort::available_ports().unwrap_or_default();
    let mut names: Vec<String> = ports
        .iter()
        .map(|port| port.display().to_string())
        .collect();
    names.sort();
    // Most computers list built-in ports that lead nowhere.
    names.retain(|name| !name.starts_with("/dev/ttyS"));
    if names.is_empty() {
        "check the name, and that the cable is plugged in".into()
    } else {
        format!("check the cable, or try {}", names.join(" or "))
    }
}
