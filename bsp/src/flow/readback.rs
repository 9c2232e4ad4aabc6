//! Holds a bitstream's tables to the model's, in two steps that leave no bit out.
//!
//! First each table is read, at every address, through the cells that synthesis made of it. That
//! finds wrong contents and wrong wiring, however the table was cut up. Then each block RAM in the
//! packed file must hold what its cell did. Routing and look-up tables are not read from the file:
//! the gateware's own check at power-up covers those.

use super::family::{Family, PackedRams};
use super::netlist::{Cell, Circuit, Module, Netlist};
use super::tables::Table;

/// The error is the first difference.
pub(super) fn check_table(
    family: &dyn Family,
    netlist: &Netlist,
    table: &Table,
) -> Result<(), String> {
    let name = table.name();
    let lost = || format!("the table {name} cannot be found in the netlist");
    let module = netlist.modules.get(&table.module).ok_or_else(lost)?;
    let port = |name: &str| {
        let port = module.ports.get(name);
        (port.or_else(|| module.ports.get(&format!("read_{name}")))).ok_or_else(lost)
    };
    let (address_port, data_port) = (port("address")?, port("data")?);

    let mut gates = Vec::new();
    for cell in module.cells.values() {
        let unknown = || format!("the table {name} cannot be read through a {}", cell.kind);
        gates.extend(family.gates(cell).ok_or_else(unknown)?);
    }
    let mut circuit = Circuit::new(gates);
    let mut wrong = table.words.iter().filter_map(|&(address, word)| {
        circuit.set(&address_port.bits, address);
        circuit.clock();
        let found = circuit.get(&data_port.bits);
        (found != word).then_some((address, word, found))
    });
    let Some((address, word, found)) = wrong.next() else {
        return Ok(());
    };
    Err(format!(
        "the table {name} differs from the model's in {} of its {} words, first at address \
         {address}, with {found:#x} for {word:#x}",
        wrong.count() + 1,
        table.words.len()
    ))
}

/// Compares every block RAM under the module `top` of `netlist` with the one in the bitstream, at
/// the place that `routed` gives for it.
pub(super) fn check_rams(
    family: &dyn Family,
    netlist: &Netlist,
    top: &str,
    routed: &Netlist,
    packed: &PackedRams,
) -> Result<(), String> {
    let top = netlist.modules.get(top).ok_or("the netlist is empty")?;
    for (name, cell) in cells_under(netlist, top, "") {
        let Some(contents) = family.ram_contents(cell) else {
            continue;
        };
        // nextpnr-ice40 adds a suffix.
        let names = [format!("{name}_RAM"), name.clone()];
        let found = (routed.modules.values())
            .find_map(|module| names.iter().find_map(|name| module.cells.get(name)))
            .and_then(Cell::tile)
            .and_then(packed)
            .ok_or_else(|| format!("the block RAM {name} cannot be found in the packed file"))?;
        let wrong = contents.iter().zip(&found).filter(|(a, b)| a != b).count();
        if wrong > 0 {
            return Err(format!(
                "the block RAM {name} differs from the model's table in {wrong} of its {} bits, \
                 once packed",
                contents.len()
            ));
        }
    }
    Ok(())
}

/// Each cell at any depth, under the name that flattening gives it.
fn cells_under<'a>(
    netlist: &'a Netlist,
    module: &'a Module,
    path: &str,
) -> Vec<(String, &'a Cell)> {
    let mut cells = Vec::new();
    for (name, cell) in &module.cells {
        let name = format!("{path}{name}");
        if let Some(inner) = netlist.modules.get(&cell.kind) {
            cells.extend(cells_under(netlist, inner, &format!("{name}.")));
        }
        cells.push((name, cell));
    }
    cells
}
