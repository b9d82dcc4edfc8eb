// The operators on values and on numbers, at their corners.
#include "frontend/values/arithmetic.hpp"
#include "frontend/values/operations.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace slc::test {
namespace {

class Operations : public testing::Test {
protected:
  std::int64_t on(TypeId type, std::int64_t left, Operation op, std::int64_t right = 0) const {
    return static_cast<std::int64_t>(operate(op, types[type], left, right));
  }
  std::int64_t as(TypeId to, TypeId from, Scalar value) const {
    return static_cast<std::int64_t>(convert(value, types[from], types[to]));
  }
  Scalar f32(double value) const { return fromDouble(value, types[Types::f32]); }
  Scalar f64(double value) const { return fromDouble(value, types[Types::f64]); }

  Types types;
};

TEST_F(Operations, IntegersWrapInTheirType) {
  EXPECT_EQ(on(Types::i32, INT32_MAX, Operation::Add, 1), INT32_MIN);
  EXPECT_EQ(on(Types::u32, 0, Operation::Subtract, 1), UINT32_MAX);
  EXPECT_EQ(on(Types::u32, UINT32_MAX, Operation::Multiply, UINT32_MAX), 1);
  EXPECT_EQ(on(Types::i32, INT32_MIN, Operation::Negate), INT32_MIN);
  EXPECT_EQ(on(Types::i64, INT64_MIN, Operation::Abs), INT64_MIN);
  EXPECT_EQ(on(Types::u64, -1, Operation::Abs), -1);
  EXPECT_EQ(on(Types::u32, 0, Operation::Complement), UINT32_MAX);
}

TEST_F(Operations, DivisionRoundsDown) {
  EXPECT_EQ(on(Types::i32, -7, Operation::Divide, 2), -4);
  EXPECT_EQ(on(Types::i32, -7, Operation::Remainder, 2), 1);
  EXPECT_EQ(on(Types::i32, 7, Operation::Remainder, -2), -1);
  EXPECT_EQ(on(Types::i32, INT32_MIN, Operation::Divide, -1), INT32_MIN);
  EXPECT_EQ(on(Types::i64, INT64_MIN, Operation::Divide, -1), INT64_MIN);
  EXPECT_EQ(on(Types::i64, INT64_MIN, Operation::Remainder, -1), 0);
  EXPECT_EQ(on(Types::i64, INT64_MAX, Operation::Remainder, INT64_MIN), -1);
  EXPECT_EQ(on(Types::u64, -1, Operation::Divide, 2), INT64_MAX);
}

TEST_F(Operations, AShiftTakesItsCountModuloTheWidth) {
  EXPECT_EQ(on(Types::i32, 1, Operation::ShiftLeft, 33), 2);
  EXPECT_EQ(on(Types::i32, 1, Operation::ShiftLeft, -1), INT32_MIN);
  EXPECT_EQ(on(Types::i64, 1, Operation::ShiftLeft, 33), std::int64_t{1} << 33);
  EXPECT_EQ(on(Types::i32, -5, Operation::ShiftRight, 1), -3);
  EXPECT_EQ(on(Types::u64, -1, Operation::ShiftRight, 63), 1);
}

TEST_F(Operations, ComparisonsKnowSignsNanAndTheTwoZeros) {
  EXPECT_TRUE(on(Types::i64, -1, Operation::Less, 0));
  EXPECT_FALSE(on(Types::u64, -1, Operation::Less, 0));
  for (const Operation op : {Operation::Equal, Operation::LessOrEqual, Operation::GreaterOrEqual}) {
    EXPECT_FALSE(on(Types::f32, f32(NAN), op, f32(NAN)));
    EXPECT_TRUE(on(Types::f32, f32(-0.0), op, f32(0.0)));
  }
  EXPECT_EQ(on(Types::f32, f32(NAN), Operation::Min, f32(1)), f32(NAN));
  EXPECT_EQ(on(Types::f32, f32(1), Operation::Max, f32(NAN)), f32(1));
  const TypeId pair = types.arrayOf(Types::f64, 2);
  EXPECT_TRUE(areEqual(types, pair, {f64(0.0), f64(1)}, {f64(-0.0), f64(1)}));
  EXPECT_FALSE(areEqual(types, pair, {f64(0), f64(NAN)}, {f64(0), f64(NAN)}));
}

TEST_F(Operations, FloatsRoundAtEachStepAndHaveOneNan) {
  EXPECT_EQ(on(Types::f32, f32(16777216), Operation::Add, f32(1)), f32(16777216));
  EXPECT_EQ(on(Types::f32, f32(3e38), Operation::Multiply, f32(2)), 0x7F800000);
  EXPECT_EQ(on(Types::f32, f32(0), Operation::Divide, f32(0)), 0x7FC00000);
  EXPECT_EQ(on(Types::f32, 0x7FC00000, Operation::Negate), 0x7FC00000);
  EXPECT_EQ(on(Types::f32, 0, Operation::Negate), 0x80000000);
}

TEST_F(Operations, ConversionsWrapIntegersAndSaturateFloats) {
  EXPECT_EQ(as(Types::i8, Types::u8, 200), -56);
  EXPECT_EQ(as(Types::u16, Types::i8, -1), 65535);
  EXPECT_EQ(as(Types::u8, Types::f32, f32(255.9)), 255);
  EXPECT_EQ(as(Types::u8, Types::f32, f32(-0.9)), 0);
  EXPECT_EQ(as(Types::i8, Types::f64, f64(-127.9)), -127);
  EXPECT_EQ(as(Types::i32, Types::f32, f32(NAN)), 0);
  EXPECT_EQ(as(Types::i64, Types::f64, f64(0x1p63)), INT64_MAX);
  EXPECT_EQ(as(Types::i64, Types::f32, f32(-INFINITY)), INT64_MIN);
  EXPECT_EQ(as(Types::u64, Types::f64, f64(0x1p64)), -1);
  EXPECT_EQ(as(Types::f32, Types::f64, f64(1e300)), 0x7F800000);
}

TEST_F(Operations, AnIntegerIsRoundedToAFloatOnce) {
  // By way of a double it would lose the last bit, and the tie would then go down.
  const Scalar justAboveATie = (Scalar{1} << 60) + (Scalar{1} << 36) + 1;
  EXPECT_EQ(as(Types::f32, Types::u64, justAboveATie), f32(0x1p60 + 0x1p37));
  EXPECT_EQ(as(Types::f32, Types::i64, -justAboveATie), f32(-0x1p60 - 0x1p37));
}

TEST_F(Operations, CombinersWrapToTheTypeOfTheSignal) {
  EXPECT_EQ(combine(Combiner::Sum, types[Types::u8], 200, 100), 44U);
  EXPECT_EQ(combine(Combiner::Sum, types[Types::i8], 100, 100), Scalar(-56));
  EXPECT_EQ(combine(Combiner::Min, types[Types::i8], -1, 1), Scalar(-1));
  EXPECT_EQ(combine(Combiner::Sum, types[Types::boolean], 1, 1), 0U);
  EXPECT_EQ(combine(Combiner::Max, types[Types::boolean], 0, 1), 1U);
}

TEST(Numbers, BoundsHoldEveryResultAndAreExactForOne) {
  std::vector<Bounds> ranges;
  for (const std::int64_t low : {INT32_MIN + 0, -34, -5, -1, 0, 1, 6, 30, INT32_MAX - 4})
    for (const std::int64_t more : {0, 1, 4}) ranges.emplace_back(low, low + more);
  for (int each = 0; each <= static_cast<int>(Operator::Abs); ++each) {
    const auto op = static_cast<Operator>(each);
    for (const Bounds& left : ranges) {
      for (const Bounds& right : ranges) {
        if (isDivision(op) && right.first <= 0 && right.second >= 0) continue;
        const auto [least, greatest] = apply(op, left, right);
        for (std::int64_t a = left.first; a <= left.second; ++a)
          for (std::int64_t b = right.first; b <= right.second; ++b)
            ASSERT_TRUE(least <= apply(op, a, b) && apply(op, a, b) <= greatest) << a << symbol(op) << b;
        const bool exact = left.first == left.second && right.first == right.second;
        ASSERT_TRUE(!exact || least == greatest) << left.first << symbol(op) << right.first;
      }
    }
  }
}

} // namespace
} // namespace slc::test
