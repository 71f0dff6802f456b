using System.Runtime.InteropServices;
using CoGNeRe.Planning.Kinds.Ppddl.Reading;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>
/// Instantiates actions. An effect stays a tree, so independent lotteries are never multiplied out here, and what it
/// spends is taken out of the tree as expected amounts.
/// </summary>
internal sealed class ActionGrounder(
    LiftedTask task, FactBase facts, Valuation valuation, ConditionGrounder conditions, GroundingOptions options, Budget budget)
{
    private readonly Dictionary<ForallChange, Join> joins = new(ReferenceEqualityComparer.Instance);
    private readonly List<int> literals = [];
    private readonly List<Conditional> conditionals = [];
    private readonly List<Branch[]> lotteries = [];
    private readonly List<Branch> branches = [];
    private readonly List<Condition> enclosing = [];
    private readonly List<Charge> charges = [];
    private int[] binding = [];
    private Condition precondition = Condition.Always;
    private double cost;
    private double[] resources = [];

    /// <summary>The first effect found to gain reward, where costs are declared.</summary>
    public CounterChange? Gain { get; private set; }

    /// <summary>
    /// The action for a fact of a schema's relation, or null if it can never be taken or never changes anything.
    /// </summary>
    public GroundAction? Ground(Schema schema, int fact)
    {
        if (binding.Length < schema.SlotCount)
            binding = new int[schema.SlotCount];
        if (fact >= 0)
            facts.Facts[fact][1..].CopyTo(binding);
        if (conditions.Ground(schema.Precondition, binding, Condition.Always) is not { } required)
            return null;
        (precondition, cost, resources) = (required, options.Costs == CostMode.Unit ? 1 : task.Metric.PerStep, []);
        var effect = Ground(schema.Effect, 1);
        var ownCharges = ConditionGrounder.Pop(charges, 0);
        if (effect == Effect.None)
            return null;
        budget.Charge(ConditionGrounder.ObjectBytes + (8L * resources.Length));
        return new(fact, required, effect, cost, resources, ownCharges);
    }

    private Effect Ground(Change change, double probability)
    {
        int firstLiteral = literals.Count, firstConditional = conditionals.Count, firstLottery = lotteries.Count;
        Push(change, probability);
        var sorted = ConditionGrounder.SortDistinct(literals, firstLiteral);
        int kept = 0;
        foreach (int literal in sorted)
        {
            // An atom's add sorts just before its delete, and beats it.
            if (kept == 0 || sorted[kept - 1] != Literal.Negate(literal))
                sorted[kept++] = literal;
        }
        CollectionsMarshal.SetCount(literals, firstLiteral + kept);
        int parts = kept + conditionals.Count - firstConditional + lotteries.Count - firstLottery;
        if (parts == 0)
            return Effect.None;
        budget.Charge(ConditionGrounder.ObjectBytes + (16L * parts));
        return new(
            ConditionGrounder.Pop(literals, firstLiteral),
            ConditionGrounder.Pop(conditionals, firstConditional),
            ConditionGrounder.Pop(lotteries, firstLottery));
    }

    private void Push(Change change, double probability)
    {
        facts.Step();
        switch (change)
        {
            case AtomChange { Atom: var atom }:
                if (conditions.AtomOf(atom, binding) is >= 0 and int number)
                    literals.Add(Literal.Of(number, atom.Positive));
                break;
            case AllChanges all:
                foreach (var part in all.Parts)
                    Push(part, probability);
                break;
            case ConditionalChange conditional:
                PushConditional(conditional.Condition, conditional.Body, probability);
                break;
            case ForallChange forall:
                PushForall(forall, probability);
                break;
            case RandomChange random:
                PushLottery(random, probability);
                break;
            case CounterChange counter:
                Spend(counter, probability);
                break;
        }
    }

    private void PushConditional(Formula guard, Change change, double probability)
    {
        if (conditions.Ground(guard, binding, precondition) is not { } condition)
            return;
        if (condition == Condition.Always)
        {
            Push(change, probability);
            return;
        }
        enclosing.Add(condition);
        var body = Ground(change, probability);
        enclosing.RemoveAt(enclosing.Count - 1);

        // Deleting an atom where it is true is deleting it anywhere.
        if (condition is { Literals: [int read], Disjunctions: [] }
            && body is { Literals: [int set], Conditionals: [], Lotteries: [] }
            && Literal.IsPositive(read) && set == Literal.Negate(read))
        {
            literals.Add(set);
        }
        else if (body != Effect.None)
        {
            conditionals.Add(new(condition, body));
        }
    }

    private void PushForall(ForallChange forall, double probability)
    {
        var (variables, guard, body) = forall.Unnest();
        if (!joins.TryGetValue(forall, out var join))
        {
            var guards = ConditionGrounder.Guards(guard, positive: true);
            if (body is AtomChange { Atom.Positive: false } delete)
                guards = guards.Append(Pattern.Of(delete.Atom));
            joins[forall] = join = new(facts, variables, guards);
        }
        for (join.Start(); join.MoveNext(binding);)
            PushConditional(guard, body, probability);
    }

    private void PushLottery(RandomChange random, double probability)
    {
        if (random.Branches is [var certain])
        {
            Push(certain.Body, probability);
            return;
        }
        int first = branches.Count;
        double idle = 0;
        foreach (var (chance, change) in random.Branches)
        {
            var body = Ground(change, probability * chance);
            if (body == Effect.None)
                idle += chance;
            else
                branches.Add(new(chance, body));
        }
        if (branches.Count == first)
            return;
        if (idle > 0)
            branches.Add(new(idle, Effect.None));
        lotteries.Add(ConditionGrounder.Pop(branches, first));
    }

    /// <summary>A function may be a resource, a part of the cost, or both.</summary>
    private void Spend(CounterChange change, double probability)
    {
        double weight = options.Costs == CostMode.Declared ? task.Metric.CostWeightOf(change.Counter, binding) : 0;
        bool isResource = change.Counter.Function.FirstResource >= 0;
        if (weight == 0 && !isResource)
            return;
        double amount = change.Sign * valuation.ValueOf(change.Amount, binding);
        if (!double.IsFinite(amount))
            throw MissingValue(change.Amount) ?? change.Source.Fault($"{change.Source.Quoted} does not come to a finite number.");
        if (amount < 0 && isResource)
            throw Counters.Decreases(change);
        if (weight * amount < 0)
            Gain ??= change;
        if (Math.Max(amount, weight * amount) > Counters.LargestAmount)
            throw Counters.TooLarge(change);
        if (isResource)
            Spend(ResourceOf(change.Counter), probability * amount);
        if (weight != 0)
            Spend(-1, probability * weight * amount);
    }

    /// <summary>Spends an expected amount of a resource, or of cost if that is -1.</summary>
    private void Spend(int resource, double amount)
    {
        if (enclosing.Count > 0)
        {
            budget.Charge(ConditionGrounder.ObjectBytes + (8L * enclosing.Count));
            charges.Add(new([.. enclosing], resource, amount));
        }
        else if (resource < 0)
        {
            cost += amount;
        }
        else
        {
            Array.Resize(ref resources, options.ResourceCount);
            resources[resource] += amount;
        }
    }

    private int ResourceOf(FunctionTerm counter)
    {
        int instance = 0;
        for (int i = 0; i < counter.Terms.Length; i++)
        {
            var type = counter.Function.Parameters[i];
            int position = type.IndexOf(Valuation.ObjectOf(counter.Terms[i], binding));
            if (position < 0)
                throw counter.Source.Fault($"{Spell(counter)} does not have the types that the function is declared with.");
            instance = (instance * type.Members.Length) + position;
        }
        return counter.Function.FirstResource + instance;
    }

    private InputException? MissingValue(Quantity quantity) => quantity switch
    {
        FunctionTerm term when double.IsNaN(valuation.ValueOf(term, binding)) =>
            term.Source.Fault($"an action needs the value of {Spell(term)}, but ':init' gives it none."),
        Arithmetic arithmetic => arithmetic.Operands.Select(MissingValue).FirstOrDefault(fault => fault is not null),
        _ => null,
    };

    private string Spell(FunctionTerm term) =>
        NearestNames.Quote(task.Names.Spell(term.Function.Name, [.. term.Terms.Select(t => Valuation.ObjectOf(t, binding))]));
}
