namespace CoGNeRe.Load;

/// <summary>Prints checks and figures, and counts the checks that fail.</summary>
internal static class Report
{
    public static int Failures { get; private set; }

    public static bool Check(bool holds, string what)
    {
        Failures += holds ? 0 : 1;
        Console.WriteLine($"{(holds ? "ok    " : "FAILED")} {what}");
        return holds;
    }

    public static void Figure(string what) => Console.WriteLine($"       {what}");

    public static double Percentile(this IReadOnlyCollection<double> values, double share) =>
        values.Order().ElementAt((int)Math.Ceiling(share * values.Count) - 1);

    public static bool IsOptimalAt(this JsonNode job, double cost) =>
        (string?)job["stopReason"] == "optimal" && Math.Abs((double)job["best"]!["fpCost"]! - cost) <= 1e-6 * cost;
}
