namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>Reads <c>:metric</c> and <c>:goal-reward</c>, once the actions have shown which functions change.</summary>
internal sealed class MetricReader(Vocabulary names, FormulaReader formulas, WarningList warnings)
{
    private readonly List<(FunctionTerm Term, double Weight)> terms = [];
    private double perStep, perGoal;

    public (Metric Metric, StatedObjective? Objective) Read(Expr[] metrics, Expr[] goalRewards, Expr problem)
    {
        foreach (var extra in metrics.Skip(1).Concat(goalRewards.Skip(1)))
            warnings.Add(extra, $"ignored {extra.Quoted}, since the problem has one already.");
        bool isStated = metrics is [var first, ..] && TryRead(first);
        var counted = terms.FindAll(part => part.Term.Function.Changes && part.Weight != 0);
        var metric = counted.Count > 0 || perStep > 0 ? new Metric(counted, perStep) : Metric.Default(names, problem);
        if (counted.Count == 0 && perStep == 0 && isStated && perGoal == 0 && !terms.Exists(part => part.Term.Function.IsCost))
            Ignore(metrics[0], "no action changes it");

        if (perGoal < 0)
        {
            // With costs beside it, the weight of reaching the goal is what missing it costs.
            bool hasCosts = counted.Count > 0 || perStep > 0;
            return (metric, new(metrics[0].Place, metrics[0].Quoted, hasCosts ? -perGoal : null));
        }
        double perReward = isStated ? terms.Where(part => part.Term.Function.Name == "reward").Sum(part => part.Weight) : -1;
        if (goalRewards is not [var stated, ..] || perReward >= 0)
            return (metric, null);
        if (stated.Items(skip: 1) is not [var amount] || !Numbers.LooksNumeric(amount))
        {
            warnings.Add(stated, $"ignored {stated.Quoted}, which is not a plain number.");
            return (metric, null);
        }
        double reward = -perReward * Numbers.Read(amount);
        return (metric, reward > 0 ? new(stated.Place, stated.Quoted, reward) : null);
    }

    private bool TryRead(Expr metric)
    {
        if (metric.Items(skip: 1) is [{ Word: "minimize" or "maximize" } direction, var sum]
            && TryAdd(sum, direction.Word == "minimize" ? 1 : -1) && perStep >= 0 && perGoal <= 0)
        {
            return true;
        }
        terms.Clear();
        (perStep, perGoal) = (0, 0);
        Ignore(metric, "it is not a weighted sum of declared functions that is best when small");
        return false;
    }

    private void Ignore(Expr metric, string reason) => warnings.Add(metric,
        $"ignored {metric.Quoted}, since {reason}: "
        + "an action costs the 'total-cost' that it gains or the 'reward' that it loses.");

    /// <summary>Adds an expression times a weight to the sum, or returns false if it is not linear.</summary>
    private bool TryAdd(Expr expr, double weight)
    {
        var operands = expr.Items(skip: 1);
        switch (expr.Word ?? expr.Head)
        {
            case not null when Numbers.LooksNumeric(expr):
                return true;
            case "+":
                return operands.All(operand => TryAdd(operand, weight));
            case "-" when operands.Length > 0:
                return TryAdd(operands[0], operands.Length == 1 ? -weight : weight)
                    && operands.Skip(1).All(operand => TryAdd(operand, -weight));
            case "*" when operands.Where(operand => !Numbers.LooksNumeric(operand)).ToArray() is [var factor]:
                return TryAdd(factor, operands.Where(Numbers.LooksNumeric).Aggregate(weight, (w, n) => w * Numbers.Read(n)));
            case "/" when operands is [var dividend, var divisor] && Numbers.LooksNumeric(divisor):
                return TryAdd(dividend, weight / Numbers.Read(divisor));
            case not null when !(Math.Abs(weight) <= Counters.LargestAmount):
                return false;
            case { } name when names.Functions.TryGetValue(name, out var function) && (function.Changes || !IsBuiltIn(name)):
                terms.Add((formulas.Function(expr), weight));
                return true;
            case "total-time":
                perStep += weight;
                return true;
            case "goal-achieved" or "goal-probability":
                perGoal += weight;
                return true;
            default:
                return false;
        }
    }

    private static bool IsBuiltIn(string name) => name is "total-time" or "goal-achieved" or "goal-probability";
}
