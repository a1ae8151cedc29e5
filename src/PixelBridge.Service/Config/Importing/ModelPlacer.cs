using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>Gives every model its absolute channels. Starts cross controllers and point forwards, so all of them are needed.</summary>
internal sealed class ModelPlacer(ChannelSpace space, OrderedDictionary<string, Model> models)
{
    private const int MostStrings = 200_000;

    private readonly HashSet<Model> _begun = [];
    private int _strings;

    public void PlaceAll()
    {
        // A stack of our own, since a chain may be as long as the file.
        var waiting = new Stack<(Model Model, IEnumerator<Model> Steps)>();
        foreach (var model in models.Values)
        {
            Begin(model);
            while (waiting.TryPeek(out var top))
            {
                if (Advance(top.Model, top.Steps) is { } needed)
                {
                    Begin(needed);
                }
                else
                {
                    waiting.Pop();
                }
            }
        }

        void Begin(Model model)
        {
            if (_begun.Add(model))
            {
                waiting.Push((model, Place(model).GetEnumerator()));
            }
        }
    }

    private static Model? Advance(Model model, IEnumerator<Model> steps)
    {
        try
        {
            return steps.MoveNext() ? steps.Current : null;
        }
        catch (ModelException fault)
        {
            model.Fault = (model, fault.Message);
            return null;
        }
    }

    private static void Settle(Model model, Shape shape, long[] starts)
    {
        var (size, first) = (shape.Node.Channels, starts.Min());
        var strings =
            shape.IsNumbered && HasOwnStarts(model)
                ? Shape.Cut(shape.Node, [.. starts.Select(start => (start - first) / size)], shape.Nodes).Strings
                : shape.Strings;
        var runs = starts.Zip(strings, (start, strand) => new NodeRun(start, strand.Nodes)).ToArray();
        var end = runs.Max(run => run.First + (run.Nodes * size));
        (model.Shape, model.First, model.Last) = (
            shape,
            first + ((long)shape.UnusedBefore * size),
            end - 1 - ((long)shape.UnusedAfter * size)
        );
        model.Runs = shape.IsOnOnePort ? [new NodeRun(first, (end - first) / size)] : runs;
    }

    private static bool HasOwnStarts(Model model) => model.Element.Is("Advanced");

    /// <summary>Yields each model that has to be placed before this one can go on.</summary>
    private IEnumerable<Model> Place(Model model)
    {
        var (starts, shape) = (new List<long>(), default(Shape));
        do
        {
            var own = HasOwnStarts(model) ? model.Element[$"String{starts.Count + 1}"] : null;
            if (own is null && shape is not null)
            {
                starts.Add(model.First!.Value + (shape.Strings[starts.Count].Offset * shape.Node.Channels));
                continue;
            }

            var start = StartChannel.Parse(own ?? model.Element["StartChannel"], space);
            var other = start.Model is null ? null : Find(start.Model);
            if (other is not null)
            {
                yield return other;
                if (other.Fault is not null)
                {
                    model.Fault = other.Fault;
                    yield break;
                }
            }

            // The start comes before the size, so that a model of an unknown type is still known to be another controller's.
            var channel = Resolve(start, other);
            model.First ??= channel;
            shape ??= Measure(model);
            starts.Add(channel + (own is null ? shape.Strings[0].Offset * shape.Node.Channels : 0));
        } while (starts.Count < shape.Strings.Length);

        Settle(model, shape, [.. starts]);
    }

    private static long Resolve(StartChannel start, Model? other)
    {
        var channel =
            start.Offset
            + other switch
            {
                null => 0,
                { Runs: [] } => throw new ModelException($"starts from {other.Quoted}, whose start leads back to it"),
                _ => start.FromLast ? other.Last : other.First!.Value,
            };
        return channel >= 1 ? channel : throw new ModelException($"starts at channel {channel}, before the first");
    }

    private Model Find(string name) =>
        !models.TryGetValue(name, out var model)
            ? throw new ModelException($"starts from {Words.Quote(name, 100)}, which is not in this show")
        : model.Element["Controller"] == "No Controller"
            ? throw new ModelException($"starts from {model.Quoted}, which is set to No Controller")
        : model;

    private Shape Measure(Model model)
    {
        var shape = ModelTypes.ShapeOf(model.Element);
        _strings += shape.Strings.Length;
        return _strings <= MostStrings
            ? shape
            : throw new ImportException(
                $"The models have more than the limit of {MostStrings:N0} strings. Import from a copy of the show with fewer."
            );
    }
}
