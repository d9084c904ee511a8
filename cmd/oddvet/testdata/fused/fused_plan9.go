package fused

var _ = onlyOnPlan9(2) + 1
