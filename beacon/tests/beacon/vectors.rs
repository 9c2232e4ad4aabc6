//! Messages that others published.

/// T.018 appendix B, with its parity.
pub const APPENDIX_B: &str = "0039823D32618658622811F0000000000003FFF004030680258492A4FC57A49";
/// The CNES calibration beacon, logged off air by the Decode_sarsat_406_v1g_v2g project.
pub const CNES: &str = "3FFFE1A738C95C7BE00BD8BE00000000001FFFF0FFFF7FFFEF0470400A448FD";
/// T.001 annex B, from bit 25.
pub const ANNEX_B: &str = "56E6804002202009655250";
// Frames published by receiver projects.
pub const ELT_DT: &str = "FFFE2F8E390000000AE018A81700EDA84498";
pub const ELT_DT_CANCELLATION: &str = "FFFE2F8E390000003F5FD2B4ED8F1E0F01EE";
pub const RLS_SELF_TEST: &str = "FFFED090FD15E0059FEFFC28BEB861F0FABE";
pub const ORBITOGRAPHY: &str = "FFFE2FCE3000000000000DBD0E4022417500";
