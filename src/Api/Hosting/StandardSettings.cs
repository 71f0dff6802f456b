using CoGNeRe.Api.Settings;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Hosting;

/// <summary>
/// Checks the settings that libraries read, where their own complaint would not name the setting, or not come at all.
/// </summary>
internal static class StandardSettings
{
    /// <exception cref="SettingsException">One is at fault.</exception>
    public static void Check(IConfiguration configuration)
    {
        string levels = string.Join(", ", Enum.GetNames<LogLevel>());
        foreach (var (name, level) in configuration.GetSection("Logging:LogLevel").AsEnumerable())
        {
            if (!string.IsNullOrEmpty(level) && !Enum.TryParse<LogLevel>(level, ignoreCase: true, out _))
                throw new SettingsException($"{name} must be one of {levels}, not {Quote(level)}.");
        }
        foreach (string name in MetricExporters.EndpointSettings)
        {
            if (configuration[name] is { Length: > 0 } text
                && !(Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"))
            {
                throw new SettingsException($"{name} must be a URL that starts with http:// or https://.");
            }
        }
    }
}
