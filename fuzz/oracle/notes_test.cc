#include "fuzz/oracle/notes.h"

#include <gtest/gtest.h>

namespace {

enum : uint32_t { power_on, everyday, other_everyday, corner, disputed };
constexpr oracle_parts queue = ORACLE_PART(0), flag = ORACLE_PART(63);

const oracle_rule rules[] = {{"power-on", EVIDENCE_CONSENSUS, true, ""},
                             {"everyday", EVIDENCE_DOCUMENTED, false, ""},
                             {"other", EVIDENCE_DOCUMENTED, false, ""},
                             {"corner", EVIDENCE_DOCUMENTED, true, ""},
                             {"disputed", EVIDENCE_DISPUTED, false, ""}};

struct Notes : testing::Test {
    oracle_notes notes{};

    Notes() { oracle_start(&notes, rules, power_on); }

    uint32_t blamed(oracle_parts part, oracle_parts from = 0) {
        notes.claims.count = 0;
        oracle_claim_stored(&notes, 1, part, from);
        return notes.claims.list[0].rule;
    }

    uint32_t blamed_for_byte(uint32_t offset) {
        oracle_recall_byte(&notes, offset, flag);
        return blamed(flag);
    }
};

TEST_F(Notes, WhatFollowsFromOutsideTheModelGetsNoVerdictUntilItIsSetAfresh) {
    oracle_apply(&notes, disputed, queue, 0);
    oracle_apply(&notes, ORACLE_OUTSIDE, flag, queue);
    oracle_keep(&notes, disputed, flag, 0);
    oracle_claim(&notes, disputed, 0xFF, queue | flag);
    oracle_claim(&notes, everyday, 0x0F, 0);
    EXPECT_EQ(oracle_outside_bits(&notes), 0xF0U);
    oracle_apply_to_bytes(&notes, corner, 8, 4, flag);
    oracle_apply(&notes, everyday, flag, 0);
    EXPECT_EQ(blamed(flag), everyday);
    EXPECT_EQ(blamed_for_byte(8), ORACLE_OUTSIDE);
}

TEST_F(Notes, PowerOnIsNeitherCitedNorPassedOn) {
    EXPECT_EQ(blamed(flag), power_on);
    oracle_apply(&notes, everyday, flag, queue);
    EXPECT_EQ(blamed(flag), everyday);
    EXPECT_EQ(notes.cited.words[0], 1U << everyday);
}

TEST_F(Notes, WhatFollowsFromADisputedRuleIsBlamedOnItUntilItIsSetAfresh) {
    oracle_apply(&notes, disputed, queue, 0);
    oracle_apply(&notes, corner, flag, queue);
    EXPECT_EQ(blamed(flag), disputed);
    oracle_keep(&notes, corner, flag, 0);
    EXPECT_EQ(blamed(flag), disputed);
    oracle_apply(&notes, everyday, flag, 0);
    EXPECT_EQ(blamed(flag), everyday);
    EXPECT_EQ(blamed(flag, queue), disputed);
}

TEST_F(Notes, KeepingJudgesEachPartByItsOwnPast) {
    oracle_apply(&notes, corner, queue, 0);
    oracle_apply(&notes, everyday, flag, 0);
    oracle_keep(&notes, other_everyday, queue | flag, 0);
    EXPECT_EQ(blamed(queue), corner);
    EXPECT_EQ(blamed(flag), other_everyday);
    EXPECT_EQ(blamed(flag, queue), corner);
    EXPECT_EQ(blamed(flag, oracle_doubts(&notes, queue)), other_everyday);
}

TEST_F(Notes, ARefusedWriteLeavesBytesInDoubt) {
    oracle_apply_to_bytes(&notes, disputed, 4, 2, 0);
    oracle_keep_bytes(&notes, corner, 0, 8, 0);
    oracle_apply_to_bytes(&notes, everyday, 5, 1, 0);
    EXPECT_EQ(blamed_for_byte(3), corner);
    EXPECT_EQ(blamed_for_byte(4), disputed);
    EXPECT_EQ(blamed_for_byte(5), everyday);
    EXPECT_EQ(blamed_for_byte(8), power_on);
}

TEST_F(Notes, ADoubtOutlastsItsSpan) {
    oracle_apply_to_bytes(&notes, disputed, 0, 1, 0);
    for (uint32_t i = 1; i <= ORACLE_MAX_SPANS; i++) {
        oracle_apply_to_bytes(&notes, everyday, i, 1, 0);
    }
    EXPECT_EQ(blamed_for_byte(0), disputed);
    EXPECT_EQ(blamed_for_byte(1), everyday);
}

} // namespace
