//! Builds the published crates from their packages alone.
//!
//! `cargo package` can do this itself, but it keeps the first copy of each sibling crate that it
//! unpacks. After a change to the core, it would go on building the others against the old one.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use xtask::{Toolchain, host_cargo, root, run};

use super::workspace::{Member, members};

pub fn check(_: &Toolchain) -> Result<()> {
    let mut published = members()?;
    published.retain(|member| member.is_published);
    let selection = |member: &Member| format!("--package={}", member.name);
    let target = root().join("target");
    run(host_cargo()
        .args(["package", "--allow-dirty", "--no-verify", "--target-dir"])
        .arg(&target)
        .args(published.iter().map(selection)))?;

    let workspace = target.join("unpacked");
    unpack(&published, &target.join("package"), &workspace)?;
    // One at a time, so that no crate leans on a feature that another turns on.
    for member in &published {
        run(host_cargo()
            .args(["build", "--all-features", "--target-dir"])
            .arg(&target)
            .arg(selection(member))
            .current_dir(&workspace))?;
    }
    Ok(())
}

/// Makes `workspace` afresh from the archives in `packages`. They stand in for crates.io's copies.
fn unpack(published: &[Member], packages: &Path, workspace: &Path) -> Result<()> {
    if workspace.exists() {
        fs::remove_dir_all(workspace)?;
    }
    fs::create_dir_all(workspace)?;
    let (mut folders, mut patches) = (Vec::new(), String::new());
    for member in published {
        let folder = format!("{}-{}", member.name, member.version);
        // Packaged files all bear one date. `-m` dates them now, so that cargo builds them again.
        run(Command::new("tar")
            .arg("-xzmf")
            .arg(packages.join(format!("{folder}.crate")))
            .current_dir(workspace))?;
        patches += &format!("{} = {{ path = {folder:?} }}\n", member.name);
        folders.push(folder);
    }
    fs::write(
        workspace.join("Cargo.toml"),
        format!(
            "[workspace]\nresolver = \"3\"\nmembers = {folders:?}\n\n[patch.crates-io]\n{patches}"
        ),
    )?;
    fs::copy(root().join("Cargo.lock"), workspace.join("Cargo.lock"))?;
    Ok(())
}
