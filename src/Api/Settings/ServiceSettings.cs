using System.Net;
using System.Reflection;
using static System.FormattableString;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Settings;

/// <summary>The service cannot start as it is set up. The message tells the operator what to change.</summary>
internal sealed class SettingsException(string message) : Exception(message);

/// <summary>The settings under <c>Cognere:</c>. docs/operations.md describes each.</summary>
internal sealed class ServiceSettings
{
    public string DataDirectory { get; set; } = DefaultDataDirectory();

    public int Workers { get; set; } = Environment.ProcessorCount;

    public bool SyncEveryCommit { get; set; }

    public double WarmUpSeconds { get; set; } = 1;

    public double HeartbeatSeconds { get; set; } = 15;

    public double TakeoverSeconds { get; set; } = 15;

    public LogFormat LogFormat { get; set; }

    public string PathBase { get; set; } = "";

    public bool AllowAnonymousRemote { get; set; }

    public string[] ApiKeys { get; set; } = [];

    public string[] AllowedHosts { get; set; } = [];

    public string[] AllowedOrigins { get; set; } = [];

    public string[] TrustedProxies { get; set; } = [];

    public LimitSettings Limits { get; } = new();

    /// <summary>Reads the settings, and refuses unknown names and values out of range.</summary>
    public static ServiceSettings Read(IConfiguration configuration)
    {
        var settings = new ServiceSettings();
        Bind(configuration.GetSection("Cognere"), settings);
        settings.DataDirectory = Path.GetFullPath(settings.DataDirectory);
        settings.PathBase = ("/" + settings.PathBase.Trim('/')).TrimEnd('/');

        var limits = settings.Limits;
        Require("Workers", settings.Workers, 0, 1024);
        Require("WarmUpSeconds", settings.WarmUpSeconds, 0, 600);
        Require("HeartbeatSeconds", settings.HeartbeatSeconds, 0.01, 3600);
        Require("TakeoverSeconds", settings.TakeoverSeconds, 1, 3600);
        Require("Limits:MaxRequestMegabytes", limits.MaxRequestMegabytes, 0.001, 900);
        Require("Limits:MaxNestingDepth", limits.MaxNestingDepth, 16, InputLimits.Default.MaxNestingDepth * 2);
        Require("Limits:RetentionHours", limits.RetentionHours, 1e-6, 1e6);
        foreach (var limit in typeof(LimitSettings).GetProperties().Where(limit => limit.CanWrite))
        {
            if (limit.GetValue(limits) is IConvertible value && !(value.ToDouble(null) is > 0 and <= int.MaxValue))
                throw new SettingsException($"Cognere:Limits:{limit.Name} must be more than 0, and at most {int.MaxValue}.");
        }
        if (settings.ApiKeys.Any(key => key.AsSpan().ContainsAnyExceptInRange('!', '~')))
        {
            throw new SettingsException(
                "Cognere:ApiKeys: a key is printable ASCII without spaces, since it is sent in a header.");
        }

        if (settings.TrustedProxies.FirstOrDefault(proxy => ParseNetwork(proxy) is null) is { } bad)
        {
            throw new SettingsException(
                $"Cognere:TrustedProxies: {Quote(bad)} is neither an IP address nor a network in CIDR form.");
        }

        return settings;
    }

    public static IPNetwork? ParseNetwork(string text) =>
        IPNetwork.TryParse(text, out var network) ? network
        : IPAddress.TryParse(text, out var address) ? new(address, 8 * address.GetAddressBytes().Length)
        : null;

    private static void Bind(IConfigurationSection section, object target)
    {
        var known = target.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.CanWrite || property.PropertyType.IsClass)
            .ToDictionary(property => property.Name, StringComparer.OrdinalIgnoreCase);
        foreach (var setting in section.GetChildren())
        {
            if (!known.TryGetValue(setting.Key, out var property))
            {
                throw new SettingsException($"Unknown setting {Quote(setting.Path)}.{Suggest(setting.Key, known.Keys)} "
                    + $"The known ones under {section.Path} are {string.Join(", ", known.Keys)}.");
            }
            if (!property.CanWrite)
                Bind(setting, property.GetValue(target)!);
            else if (property.PropertyType == typeof(string[]))
                property.SetValue(target, ReadList(setting));
            else if (!string.IsNullOrEmpty(setting.Value))
                property.SetValue(target, ReadValue(setting, property.PropertyType));
        }
    }

    /// <summary>An array, or one value with commas, which is easier in an environment variable.</summary>
    private static string[] ReadList(IConfigurationSection setting) =>
    [
        .. setting.GetChildren().Select(item => item.Value).Append(setting.Value).SelectMany(value =>
            value?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? []),
    ];

    private static object? ReadValue(IConfigurationSection setting, Type type)
    {
        try
        {
            return setting.Get(type);
        }
        catch (InvalidOperationException)
        {
            string expected = type.IsEnum ? string.Join(" or ", Enum.GetNames(type))
                : type == typeof(bool) ? "true or false"
                : type == typeof(int) ? "a whole number" : "a number";
            throw new SettingsException($"{setting.Path} must be {expected}, not {Quote(setting.Value!)}.");
        }
    }

    private static void Require(string name, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
            throw new SettingsException(Invariant($"Cognere:{name} must be from {least} to {most}, not {value}."));
    }

    private static string DefaultDataDirectory() =>
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify)
            is { Length: > 0 } home ? Path.Combine(home, "cognere") : "cognere-data";
}

internal enum LogFormat
{
    Text,
    Json,
}
