namespace CoGNeRe.Benchmarks;

/// <summary>The files of one problem, as they are sent.</summary>
internal sealed record Input(string Name, byte[]? Domain, byte[] Problem)
{
    public static Input Of(string name, Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        write(bytes);
        return new(name, null, bytes.ToArray());
    }

    /// <summary>The corpus problem whose path begins with <paramref name="name"/>.</summary>
    public static Input Public(string name) => FromFiles(name, Paths(name));

    public static Input FromFiles(string name, (string Domain, string Problem) paths) =>
        new(name, paths.Domain == paths.Problem ? null : File.ReadAllBytes(paths.Domain), File.ReadAllBytes(paths.Problem));

    /// <summary>Reads the files in this process, for a scenario that needs no service.</summary>
    public PlanningRequest Read(string options = "{}") => RequestReader.Read(
    [
        .. new[] { Domain, Problem }.OfType<byte[]>().Select(file => new RequestPart("problem", null, file)),
        new("options", null, System.Text.Encoding.UTF8.GetBytes(options)),
    ]);

    public static (string Domain, string Problem) Paths(string name)
    {
        string prefix = Folders.Ppddl(name), folder = Path.GetDirectoryName(prefix) ?? "";
        string problem = Directory.GetFiles(folder, $"{Path.GetFileName(prefix)}*").Single();
        string domain = Path.Combine(folder, "domain.pddl");
        return (File.Exists(domain) ? domain : problem, problem);
    }
}
