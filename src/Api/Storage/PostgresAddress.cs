using System.Data.Common;
using System.Runtime.InteropServices;
using CoGNeRe.Api.Settings;
using Npgsql;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Storage;

/// <summary>
/// Reads <c>ConnectionStrings:Postgres</c>, as Npgsql's keywords or as a <c>postgres://</c> URL. No message quotes a value, since
/// a slip of the pen can put part of the password anywhere.
/// </summary>
internal static class PostgresAddress
{
    private const string Setting = "ConnectionStrings:Postgres";

    /// <summary>With Hangfire's connections, a node of two workers then fits into PgBouncer's default pool of 20.</summary>
    private const int DefaultPoolSize = 10;

    /// <summary>The parameters of a URL that libpq names otherwise than Npgsql, apart from spaces and underscores.</summary>
    private static readonly Dictionary<string, string> LibpqNames = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["gssencmode"] = "GSS Encryption Mode",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    /// <summary>Null if the service is to use SQLite.</summary>
    /// <exception cref="SettingsException">The setting is at fault.</exception>
    public static NpgsqlConnectionStringBuilder? Read(IConfiguration configuration)
    {
        if (configuration[Setting] is { } text && !string.IsNullOrWhiteSpace(text))
            return Parse(text.Trim());
        // Otherwise each node would quietly keep its jobs to itself.
        var mistyped = configuration.GetSection("ConnectionStrings").GetChildren().FirstOrDefault(other =>
            !string.IsNullOrWhiteSpace(other.Value) && Suggest(other.Key, ["Postgres"]).Length > 0);
        return mistyped is null
            ? null
            : throw new SettingsException($"Unknown setting {Quote(mistyped.Path)}. Did you mean '{Setting}'?");
    }

    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        var address = new NpgsqlConnectionStringBuilder();
        bool isUrl = text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);
        foreach (var (keyword, value) in isUrl ? PairsOfUrl(text) : Pairs(text))
            Set(address, keyword, value);

        if (string.IsNullOrEmpty(address.Host))
            throw Malformed("names no host");
        if (address.Multiplexing)
            throw new SettingsException($"{Setting}: Multiplexing cannot be used, since nodes rely on sessions.");
        if (!address.ShouldSerialize("Maximum Pool Size"))
            address.MaxPoolSize = Math.Max(DefaultPoolSize, address.MinPoolSize);
        if (address.MaxPoolSize < Math.Max(1, address.MinPoolSize))
            throw new SettingsException($"{Setting}: Maximum Pool Size must be at least 1, and at least Minimum Pool Size.");
        // Npgsql tries GSS encryption first, which prints an error where the library is missing, as it is in .NET's images.
        if (!address.ShouldSerialize("GSS Encryption Mode") && Environment.GetEnvironmentVariable("PGGSSENCMODE") is null
            && OperatingSystem.IsLinux() && !NativeLibrary.TryLoad("libgssapi_krb5.so.2", out _))
        {
            address.GssEncryptionMode = GssEncryptionMode.Disable;
        }
        address.ApplicationName ??= "cognere";
        // Hangfire copies the string from an open connection in order to listen.
        address.PersistSecurityInfo = true;
        // It would go into the start-up message, which PgBouncer refuses. The service chooses its schemas itself.
        address.SearchPath = null;
        return address;
    }

    private static void Set(NpgsqlConnectionStringBuilder address, string keyword, string value)
    {
        if (!address.ContainsKey(keyword))
        {
            string hint = Suggest(keyword, Keywords());
            throw new SettingsException(hint.Length > 0
                ? $"{Setting} has the unknown keyword {Quote(keyword)}.{hint}"
                : $"{Setting} has a keyword that Npgsql does not know. A value with a semicolon must be in quotes.");
        }
        try
        {
            address[keyword] = value;
        }
        catch (ArgumentException)
        {
            var type = address.TryGetValue(keyword, out object? usual) ? usual?.GetType() : null;
            string expected = type is { IsEnum: true } ? $"one of {string.Join(", ", Enum.GetNames(type))}"
                : type == typeof(bool) ? "true or false"
                : type == typeof(int) ? "a whole number in its range" : "a value that Npgsql knows";
            throw new SettingsException($"{Setting}: {Quote(keyword)} must be {expected}.");
        }
    }

    private static IEnumerable<string> Keywords() =>
        from property in typeof(NpgsqlConnectionStringBuilder).GetProperties()
        from name in property.GetCustomAttributes(inherit: false).OfType<System.ComponentModel.DisplayNameAttribute>()
        select name.DisplayName;

    private static List<(string Keyword, string Value)> Pairs(string text)
    {
        try
        {
            var pairs = new DbConnectionStringBuilder { ConnectionString = text };
            return [.. pairs.Keys.Cast<string>().Select(keyword => (keyword, (string)pairs[keyword]))];
        }
        catch (ArgumentException)
        {
            throw Malformed("cannot be read");
        }
    }

    /// <summary>Not by <see cref="Uri"/>, which takes neither several hosts nor a socket's folder in place of one.</summary>
    private static IEnumerable<(string Keyword, string Value)> PairsOfUrl(string url)
    {
        var (address, query) = Cut(Cut(url, "://").After, "?");
        var (authority, database) = Cut(address, "/");
        if (database.Contains('@') || (query.Contains('@') && !query.Contains('=')))
            throw new SettingsException($"{Setting}: in a URL's password, write / as %2F and ? as %3F.");
        int at = authority.LastIndexOf('@');
        var (user, password) = Cut(authority[..Math.Max(0, at)], ":");
        string hosts = authority[(at + 1)..];
        int colon = hosts.Contains(',') || hosts.EndsWith(']') ? -1 : hosts.LastIndexOf(':');
        string host = colon < 0 ? hosts : hosts[..colon];
        (string Keyword, string Value)[] pairs =
        [
            ("Username", user), ("Password", password), ("Database", database),
            ("Host", hosts.Contains(',') ? host : host.Trim('[', ']')), ("Port", colon < 0 ? "" : hosts[(colon + 1)..]),
            .. query.Split('&').Select(parameter => Cut(parameter, "=")).Select(pair => FromLibpq(pair.Before, pair.After)),
        ];
        return pairs.Where(pair => pair.Value.Length > 0).Select(pair => (pair.Keyword, Uri.UnescapeDataString(pair.Value)));
    }

    private static (string Keyword, string Value) FromLibpq(string name, string value) =>
        (LibpqNames.GetValueOrDefault(name) ?? name.Replace("_", ""), name == "sslmode" ? value.Replace("-", "") : value);

    private static (string Before, string After) Cut(string text, string separator) =>
        text.Split(separator, 2) is [var before, var after] ? (before, after) : (text, "");

    private static SettingsException Malformed(string how) => new(
        $"{Setting} {how}. It has the form Host=…;Database=…;Username=…;Password=… or postgres://USER:PASSWORD@HOST/DATABASE.");
}
