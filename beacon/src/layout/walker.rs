//! What a layout leads through its fields.

use crate::bits::Bits;
use crate::field::Field;
use crate::position::PositionFormat;

/// Something done to each field of a message in turn.
pub(crate) trait Walker {
    /// The message, right at least as far as the walk has come.
    fn bits(&self) -> &Bits;

    fn visit(&mut self, field: &Field);

    /// Meets the position as a whole, before its fields.
    fn position(&mut self, _format: &PositionFormat) {}

    /// Chooses a branch: a file by having `key`, a message by `in_message`.
    fn has(&mut self, _key: &'static str, in_message: bool) -> bool {
        in_message
    }

    /// Meets a combination that the standard forbids, which a file would mend at `key`.
    fn forbidden(&mut self, _key: &'static str, _rule: &'static str) {}

    /// Meets a combination that the standard forbids, but that a file may ask for, to test with.
    fn irregular(&mut self, _rule: &'static str) {}

    /// Meets something that a reader should know of, but that does not prove the beacon wrong.
    fn remark(&mut self, _text: &'static str) {}
}

impl dyn Walker + '_ {
    /// Visits a field, and gives its code.
    pub(super) fn field(&mut self, field: &Field) -> u64 {
        self.visit(field);
        field.get(self.bits())
    }

    pub(super) fn fields(&mut self, fields: &[Field]) {
        fields.iter().for_each(|field| self.visit(field));
    }

    /// Visits a field whose code a file implies by the first of `keys` that it has.
    pub(super) fn implied(
        &mut self,
        field: &Field,
        keys: &[(&'static str, u64)],
        otherwise: u64,
    ) -> u64 {
        let implied = keys.iter().find(|(key, _)| self.has(key, false));
        self.field(&field.or(implied.map_or(otherwise, |(_, code)| *code)))
    }

    pub(super) fn angles(&mut self, format: &PositionFormat) {
        self.position(format);
        self.fields(&format.angles);
    }

    pub(super) fn offsets(&mut self, format: &PositionFormat) {
        for offset in format.offsets.iter().flatten() {
            // Without its default, so that a file's position is left as it was written.
            self.visit(&Field {
                default: None,
                ..*offset
            });
        }
        if format.has_offsets_alone(self.bits()) {
            self.irregular("a default position must have default offsets (T.001 A3.2)");
        }
    }

    pub(super) fn accepted_acknowledgements(&mut self, type_1: &Field, type_2: &Field) {
        if [self.field(type_1), self.field(type_2)] == [0, 0] {
            self.forbidden(
                type_1.key,
                "an RLS beacon must accept acknowledgements of type 1, type 2 or both (T.018 Table 3.5, T.001 A3.3.7.2)",
            );
        }
    }
}
