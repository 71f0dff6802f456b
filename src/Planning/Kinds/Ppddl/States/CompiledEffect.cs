using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>
/// An effect made ready to apply. One without conditions and with few outcomes is flattened to masks; any other is left to
/// the <see cref="OutcomeEnumerator"/>.
/// </summary>
/// <param name="Probabilities">Each flat outcome's probability. Empty if the effect is not flat.</param>
/// <param name="Masks">Per flat outcome, the words that it keeps and then the words that it adds.</param>
/// <param name="ContestedAtoms">What the enumerator needs to know of an effect that is not flat.</param>
internal sealed record CompiledEffect(double[] Probabilities, ulong[] Masks, int[] ContestedAtoms)
{
    private const int MostMaskWords = 256;

    public long Bytes =>
        (2 * ConditionGrounder.ObjectBytes) + (8L * (Probabilities.Length + Masks.Length + ContestedAtoms.Length));

    public static CompiledEffect Of(Effect effect, int words)
    {
        if (CountOutcomes(effect) * 2 * words > MostMaskWords)
            return new([], [], OutcomeEnumerator.ContestedAtoms(effect));
        var outcomes = Flatten(effect);
        ulong[] masks = new ulong[outcomes.Count * 2 * words];
        for (int i = 0; i < outcomes.Count; i++)
        {
            Span<ulong> kept = masks.AsSpan(2 * i * words, words), added = masks.AsSpan(((2 * i) + 1) * words, words);
            kept.Fill(ulong.MaxValue);
            foreach (int literal in outcomes[i].Literals)
            {
                if (Literal.IsPositive(literal))
                    Bits.Set(added, Literal.Atom(literal));
                else
                    Bits.Clear(kept, Literal.Atom(literal));
            }
        }
        return new([.. outcomes.Select(outcome => outcome.Probability)], masks, []);
    }

    /// <summary>Writes the successor under one flat outcome.</summary>
    public void Apply(int outcome, ReadOnlySpan<ulong> state, Span<ulong> successor)
    {
        var masks = Masks.AsSpan(2 * outcome * state.Length, 2 * state.Length);
        for (int w = 0; w < state.Length; w++)
            successor[w] = (state[w] & masks[w]) | masks[state.Length + w];
    }

    /// <summary>The number of ways to draw, or infinity if the effect has conditions.</summary>
    private static double CountOutcomes(Effect effect)
    {
        double count = effect.Conditionals.Length > 0 ? double.PositiveInfinity : 1;
        foreach (var lottery in effect.Lotteries)
            count *= lottery.Sum(branch => CountOutcomes(branch.Body));
        return count;
    }

    private static List<(double Probability, int[] Literals)> Flatten(Effect effect)
    {
        List<(double Probability, int[] Literals)> outcomes = [(1, effect.Literals)];
        foreach (var lottery in effect.Lotteries)
        {
            List<(double, int[])> product = [];
            foreach (var (chance, body) in lottery)
            {
                foreach (var drawn in Flatten(body))
                {
                    foreach (var (probability, literals) in outcomes)
                        product.Add((probability * chance * drawn.Probability, [.. literals, .. drawn.Literals]));
                }
            }
            outcomes = product;
        }
        return outcomes;
    }
}
