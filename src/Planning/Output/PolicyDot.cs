using System.Globalization;
using System.Text;
using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Planning;

/// <summary>Writes a policy in Graphviz's DOT language.</summary>
public static class PolicyDot
{
    private const int LineLength = 40;

    /// <summary>Writes the states that a policy can reach, with an arrow for each outcome of each action that it takes.</summary>
    /// <param name="writer">Where to write.</param>
    /// <param name="problem">The problem, which says where actions lead.</param>
    /// <param name="policy">The policy.</param>
    /// <exception cref="InputException">The policy does not belong to the problem.</exception>
    public static void Write(TextWriter writer, Problem problem, Policy policy)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(policy);
        Write(writer, problem, policy, Budget.Unlimited);
    }

    internal static void Write(TextWriter writer, Problem problem, Policy policy, Budget budget)
    {
        writer.Write("digraph policy {\n  rankdir=LR;\n  node [shape=box, style=\"rounded,filled\", fillcolor=white];\n");
        if (problem is IEvaluatesPolicies joint)
        {
            foreach (var (index, agent) in joint.Split(policy).Index())
            {
                writer.Write($"subgraph cluster_{index} {{\n  label=\"{Escape(agent.Name)}\";\n");
                WriteGraph(writer, budget.Borrow(part => GraphOf(agent.Problem, agent.Policy, part)), $"a{index}n");
                writer.Write("}\n");
            }
        }
        else
        {
            WriteGraph(writer, GraphOf(problem, policy, budget), "n");
        }
        writer.Write("}\n");
    }

    private static PolicyGraph GraphOf(Problem problem, Policy policy, Budget budget) =>
        PolicyGraph.Of(BoundPolicy.Bind(problem, policy, budget));

    /// <summary>A state's id is <paramref name="n"/> and its number.</summary>
    private static void WriteGraph(TextWriter writer, PolicyGraph graph, string n)
    {
        foreach (var (index, (label, role, givesUp)) in graph.States.Index())
        {
            var (note, look) = role switch
            {
                StateRole.Goal => ("\\ngoal", ", peripheries=2, fillcolor=palegreen"),
                StateRole.DeadEnd => ("\\ndead end", ", fillcolor=mistyrose"),
                StateRole.Open => ("\\nundecided", ", style=\"rounded,dashed\""),
                _ => (givesUp > 0 ? $"\\ngives up {Percent(givesUp)}" : "", ""),
            };
            writer.Write($"  {n}{index} [label=\"{Escape(label)}{note}\"{look}{(index == 0 ? ", penwidth=3" : "")}];\n");
        }
        foreach (var (from, to, action, share, probability) in graph.Steps)
        {
            string drawn = share < 1 ? $" (drawn {Percent(share)})" : "";
            string chance = probability < 1 ? "\\n" + probability.ToString("G4", CultureInfo.InvariantCulture) : "";
            writer.Write($"  {n}{from} -> {n}{to} [label=\"{Escape(action)}{drawn}{chance}\"];\n");
        }
    }

    private static string Percent(double share) => (100 * share).ToString("G4", CultureInfo.InvariantCulture) + "%";

    /// <summary>
    /// Graphviz reads backslash codes and HTML entities even in quotes. Long states are broken between their atoms.
    /// </summary>
    private static string Escape(string text)
    {
        var escaped = new StringBuilder();
        int lineStart = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == ' ' && i - lineStart >= LineLength && text[i - 1] is ')' or ',')
            {
                escaped.Append("\\n");
                lineStart = i;
                continue;
            }
            _ = text[i] switch
            {
                '"' or '\\' => escaped.Append('\\').Append(text[i]),
                '&' => escaped.Append("&amp;"),
                _ => escaped.Append(char.IsControl(text[i]) ? ' ' : text[i]),
            };
        }
        return escaped.ToString();
    }
}
