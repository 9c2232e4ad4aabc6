//! Frequencies as users type them, and sizes as they read them.

use indicatif::DecimalBytes;

/// Any frequency or rate: `-1200`, `2e6`, `12.5k`, `406.05M` or `406.05 MHz`.
pub fn hertz(text: &str) -> Result<f64, &'static str> {
    sar406_beacon::text::hertz(text).ok_or("give a number of hertz, such as 48000, 25k or 2.4576M")
}

/// A whole number of samples a second, written as for [`hertz`].
pub fn sample_rate(text: &str) -> Result<u32, String> {
    match hertz(text) {
        Ok(hz) if hz.fract() == 0.0 && (0.0..=u32::MAX.into()).contains(&hz) => Ok(hz as u32),
        _ => Err(format!(
            "give a whole number of samples a second, up to {}, such as 2000000, 2.4576M or 48k",
            sar406_golden::MAX_SAMPLE_RATE_HZ
        )),
    }
}

/// A count of bytes in the unit that fits it: `512 B`, `4.10 kB`, `2.30 GB`.
pub fn size(bytes: u64) -> String {
    DecimalBytes(bytes).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frequency_takes_a_prefix_and_a_unit() {
        for (text, hz) in [
            ("-1200", -1200.0),
            ("+1k", 1e3),
            ("\u{2212}12.5K", -12_500.0),
            ("2e6", 2e6),
            ("2_000_000", 2e6),
            ("2.4576M", 2_457_600.0),
            (" 406.05 MHz ", 406_050_000.0),
            ("2.4MS/s", 2_400_000.0),
            ("50 Hz", 50.0),
            ("1.544G", 1_544_000_000.0),
        ] {
            assert_eq!(hertz(text), Ok(hz), "{text}");
        }
        for text in ["", "k", "2m", "1,5k", "1k5", "1kk", "nan", "1e999", "é"] {
            assert!(hertz(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_sample_rate_is_whole() {
        assert_eq!(sample_rate("76.8k"), Ok(76_800));
        for text in ["0.5", "-48k", "5G"] {
            assert!(sample_rate(text).is_err(), "{text}");
        }
    }
}
