//! The spreading codes (T.018 2.2.3).

use std::sync::LazyLock;

use super::standard::CHIPS;

/// The chips of the I rail and of the Q rail, as signal levels.
pub type Code = [Vec<f32>; 2];

/// Table 2.2, with register n in bit n: normal I and Q, then self-test I and Q.
const INITIAL_REGISTERS: [[u32; 2]; 2] = [
    [
        0b000_0000_0000_0000_0000_0001,
        0b001_1010_1100_0001_1111_1100,
    ],
    [
        0b101_0010_1100_1001_1111_0000,
        0b011_1100_1110_1001_0010_1000,
    ],
];

pub fn code(self_test: bool) -> &'static Code {
    static CODES: LazyLock<[Code; 2]> =
        LazyLock::new(|| INITIAL_REGISTERS.map(|pair| pair.map(chips)));
    &CODES[usize::from(self_test)]
}

/// Figure 2-2, with the levels of Table 2.3.
fn chips(mut registers: u32) -> Vec<f32> {
    let mut next = || {
        let output = registers & 1;
        registers = registers >> 1 | (output ^ (registers >> 18 & 1)) << 22;
        if output == 1 { -1.0 } else { 1.0 }
    };
    (0..CHIPS).map(|_| next()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_chips_are_those_of_table_2_2() {
        let first = |chips: &Vec<f32>| {
            let bits = chips[..64].iter().map(|&level| u64::from(level < 0.0));
            bits.fold(0, |word, bit| word << 1 | bit)
        };
        assert_eq!(
            code(false).each_ref().map(first),
            [0x8000_0108_4212_84A1, 0x3F83_58BA_D030_F231]
        );
        assert_eq!(
            code(true).each_ref().map(first),
            [0x0F93_4A4D_4CF3_028D, 0x1497_3DC7_16CD_E124]
        );
    }
}
