using PixelBridge.Output;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>Reads the power supplies that outputs share, and finds the one that an output names.</summary>
internal sealed class SupplyReader
{
    private static readonly NumberKey MaxMilliamps = OutputKeys.MaxMilliamps with
    {
        Help = "Dim the outputs on this supply when together they would draw more than this.",
        Required = true,
    };

    private readonly Dictionary<string, Entry> _supplies = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _used = new(StringComparer.OrdinalIgnoreCase);

    public SupplyReader(Section root)
    {
        foreach (var member in root.Members(Supplies, "{ \"left\": { \"maxMilliamps\": 40000 } }"))
        {
            OutputKeys.CheckName(member, "supply", root.Problems);
            var limit = new Section(member, Supplies.Item, root.Problems).Get(MaxMilliamps);
            _supplies[member.Key] = new(limit is null ? null : new Supply(member.Key, limit.Value), member);
        }
    }

    public static NamedKey Supplies { get; } =
        new(
            "supplies",
            "Power supplies that several outputs share, by name.",
            new SectionKey("supply", "", [MaxMilliamps]),
            Limits.Outputs
        );

    public Supply? Of(Section output)
    {
        if (output.Text(OutputKeys.Supply) is not { } name)
        {
            return null;
        }

        _used.Add(name);
        if (!_supplies.TryGetValue(name, out var found))
        {
            var known = _supplies.Count == 0 ? "" : $", only {Words.List(_supplies.Keys.Select(each => Words.Quote(each)), "and")}";
            output.Error(OutputKeys.Supply, $"There is no supply {Words.Quote(name)}{known}. Describe it under \"supplies\".");
        }

        return found?.Supply;
    }

    /// <summary>A limit that does not limit is worth a word, since someone may be relying on it.</summary>
    public void Warn(Problems problems)
    {
        foreach (var (name, (supply, node)) in _supplies)
        {
            if (!_used.Contains(name))
            {
                problems.Warn(
                    node,
                    new Trouble(
                        $"The supply {Words.Quote(name)} limits nothing, because no output names it.",
                        $"Add \"supply\": {Words.Quote(name)} to its outputs."
                    )
                );
            }
            else if (supply is { MaxMilliamps: < 100 and var limit })
            {
                problems.Warn(node, ColorAdvice.AmperesMeant(limit));
            }
        }
    }

    /// <param name="Supply">Null when it is described wrongly.</param>
    private sealed record Entry(Supply? Supply, ConfigNode Node);
}
