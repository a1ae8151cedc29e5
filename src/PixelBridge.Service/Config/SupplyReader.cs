using PixelBridge.Output;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>Reads the power supplies that outputs share, and finds the one that an output names.</summary>
internal sealed class SupplyReader
{
    /// <summary>A limit below this was probably meant in amperes.</summary>
    private const double LeastLikelyMilliamps = 100;

    private static readonly NumberKey MaxMilliamps = OutputKeys.MaxMilliamps with
    {
        Help = "Dim the outputs on this supply when together they would draw more than this.",
        Default = null,
        Required = true,
    };

    private readonly Dictionary<string, Entry> _supplies = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _usedNames = new(StringComparer.OrdinalIgnoreCase);

    public SupplyReader(Section root)
    {
        foreach (var member in root.Members(Supplies, "{ \"left\": { \"maxMilliamps\": 40000 } }"))
        {
            OutputKeys.CheckName(member, "supply", root.Problems);
            var limit = new Section(member, Supplies.Item, root.Problems).Get(MaxMilliamps);
            var supply = limit is null ? null : new Supply(member.Key, limit.Value);
            _supplies[member.Key] = new Entry(supply, member);
        }
    }

    public static NamedKey Supplies { get; } =
        new(
            "supplies",
            "Power supplies that several outputs share, by name.",
            new SectionKey("supply", "", [MaxMilliamps]),
            Limits.Outputs
        );

    /// <returns>The supply that the output names, or null if it names none or a bad one.</returns>
    public Supply? ReadSupplyOf(Section output)
    {
        if (output.Text(OutputKeys.Supply) is not { } name)
        {
            return null;
        }

        _usedNames.Add(name);
        if (!_supplies.TryGetValue(name, out var found))
        {
            var knownNames = Words.List(_supplies.Keys.Select(knownName => Words.Quote(knownName)));
            var known = _supplies.Count == 0 ? "" : $", only {knownNames}";
            output.Error(OutputKeys.Supply, $"There is no supply {Words.Quote(name)}{known}. Describe it under \"supplies\".");
        }

        return found?.Supply;
    }

    /// <summary>Call this after all the outputs have been read. Someone may be relying on a limit that does not do its job.</summary>
    public void WarnOfUselessLimits(Problems problems)
    {
        foreach (var (name, entry) in _supplies)
        {
            if (!_usedNames.Contains(name))
            {
                problems.Warn(
                    entry.Node,
                    new Trouble(
                        $"The supply {Words.Quote(name)} limits nothing, because no output names it.",
                        $"Add \"supply\": {Words.Quote(name)} to its outputs."
                    )
                );
            }
            else if (entry.Supply is { MaxMilliamps: < LeastLikelyMilliamps })
            {
                problems.Warn(entry.Node, ColorAdvice.AmperesMeant(entry.Supply.MaxMilliamps));
            }
        }
    }

    /// <param name="Supply">The supply, or null if its description has errors.</param>
    private sealed record Entry(Supply? Supply, ConfigNode Node);
}
