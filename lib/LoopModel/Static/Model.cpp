//===- Model.cpp - A function's loops and addresses -----------------------===//

#include "carl/LoopModel/Model.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace carl;

static void replaceExpressions(std::vector<Statement> &Body,
                               ArrayRef<Expression> New,
                               const ExpressionPool &Pool) {
  for (Statement &S : Body) {
    S.Chance = New[S.Chance];
    for (std::optional<Expression> *Each : {&S.Trips, &S.Address})
      if (*Each)
        *Each = New[**Each];
    replaceExpressions(S.Body, New, Pool);
  }
  erase_if(Body, [&](auto &S) { return Pool.constantOf(S.Chance) == 0; });
}

Model Model::bind(ArrayRef<int32_t> Sizes) const {
  assert(Sizes.size() == NumSizes && "the sizes are another model's");
  Model Bound;
  std::vector<Expression> New;
  for (const ExpressionPool::Node &N : Pool.nodes()) {
    if (N.Op == ExpressionPool::Constant)
      New.push_back(Bound.Pool.constant(N.A));
    else if (N.Op == ExpressionPool::Size)
      New.push_back(Bound.Pool.constant(Sizes[N.A]));
    else if (N.Op == ExpressionPool::Counter)
      New.push_back(Bound.Pool.counter(N.A));
    else
      New.push_back(Bound.Pool.make(N.Op, New[N.A], New[N.B]));
  }
  Bound.Body = Body;
  replaceExpressions(Bound.Body, New, Bound.Pool);
  return Bound;
}
