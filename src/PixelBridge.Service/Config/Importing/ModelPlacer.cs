namespace PixelBridge.Service.Config.Importing;

/// <summary>
/// Gives every model its absolute channels. A model may start from one that is later in the file or on another controller, so all the
/// models of the show are placed, and not only those that are imported.
/// </summary>
internal sealed class ModelPlacer(ChannelSpace space, OrderedDictionary<string, Model> models)
{
    private const int MostStrings = 200_000;

    private readonly HashSet<Model> _begun = [];
    private int _stringCount;

    public void PlaceAll()
    {
        foreach (var model in models.Values.Where(model => !_begun.Contains(model)))
        {
            PlaceWithDependencies(model);
        }
    }

    /// <summary>Sets the model's channels and runs, from the first channel of each of its strings.</summary>
    private static void Finish(Model model, ModelShape shape, List<long> stringStarts)
    {
        long nodeChannels = shape.Node.Channels;
        var firstChannel = stringStarts.Min();
        var strings = shape.Strings;
        if (shape.HasNumberedNodes && model.HasIndividualStarts)
        {
            long[] offsets = [.. stringStarts.Select(start => (start - firstChannel) / nodeChannels)];
            strings = ModelShape.CutAt(shape.Node, offsets, shape.Nodes).Strings;
        }

        var runs = stringStarts.Zip(strings, (start, modelString) => new NodeRun(start, modelString.Nodes)).ToArray();
        var endChannel = runs.Max(run => run.FirstChannel + (run.Nodes * nodeChannels));
        model.Shape = shape;
        model.FirstChannel = firstChannel + (shape.UnusedNodesBefore * nodeChannels);
        model.LastChannel = endChannel - 1 - (shape.UnusedNodesAfter * nodeChannels);
        model.Runs = shape.IsOnOnePort ? [new NodeRun(firstChannel, (endChannel - firstChannel) / nodeChannels)] : runs;
    }

    private static long ChannelAfter(Model other, StartChannel.FromModel start)
    {
        // The other model has been begun and has no fault. If it is still not placed, it is waiting for this one.
        if (!other.IsPlaced)
        {
            throw new ModelException($"starts from {other.QuotedName}, whose start leads back to it");
        }

        return start.Offset + (start.IsFromLastChannel ? other.LastChannel : other.FirstChannel!.Value);
    }

    /// <summary>This keeps a stack of its own and does not recurse, because a chain of models may be as long as the file.</summary>
    private void PlaceWithDependencies(Model model)
    {
        var waiting = new Stack<Placement>();
        _begun.Add(model);
        waiting.Push(new Placement(model));
        while (waiting.TryPeek(out var placement))
        {
            Model? needed = null;
            try
            {
                needed = Continue(placement);
            }
            catch (ModelException fault)
            {
                placement.Model.Fault = new ModelFault(placement.Model, fault.Message);
            }

            if (needed is null)
            {
                waiting.Pop();
            }
            else
            {
                _begun.Add(needed);
                waiting.Push(new Placement(needed));
            }
        }
    }

    /// <summary>Works out the starts of the model's remaining strings.</summary>
    /// <returns>Another model that must be placed before this one can go on, or null when there is no more to do for this one.</returns>
    private Model? Continue(Placement placement)
    {
        var model = placement.Model;
        var starts = placement.StringStarts;
        while (placement.Shape is null || starts.Count < placement.Shape.Strings.Length)
        {
            var individualStart = model.HasIndividualStarts ? model.Element[$"String{starts.Count + 1}"] : null;
            if (individualStart is null && placement.Shape is not null)
            {
                starts.Add(model.FirstChannel!.Value + placement.Shape.ChannelOffsetOf(starts.Count));
                continue;
            }

            long channel;
            var start = StartChannel.Parse(individualStart ?? model.Element["StartChannel"], space);
            if (start is StartChannel.FromModel fromModel)
            {
                var other = FindModel(fromModel.ModelName);
                if (!_begun.Contains(other))
                {
                    return other;
                }

                if (other.Fault is not null)
                {
                    model.Fault = other.Fault;
                    return null;
                }

                channel = ChannelAfter(other, fromModel);
            }
            else
            {
                channel = ((StartChannel.Absolute)start).Channel;
            }

            if (channel < 1)
            {
                throw new ModelException($"starts at channel {channel}, before the first");
            }

            // The start is noted before the model is measured. So even of a model of unknown type, we know whose channels it has.
            model.FirstChannel ??= channel;
            placement.Shape ??= Measure(model);
            starts.Add(individualStart is null ? channel + placement.Shape.ChannelOffsetOf(0) : channel);
        }

        Finish(model, placement.Shape, starts);
        return null;
    }

    private Model FindModel(string name)
    {
        if (!models.TryGetValue(name, out var model))
        {
            throw new ModelException($"starts from {ImportNotes.Quote(name)}, which is not in this show");
        }

        if (model.Element["Controller"] == "No Controller")
        {
            throw new ModelException($"starts from {model.QuotedName}, which is set to No Controller");
        }

        return model;
    }

    private ModelShape Measure(Model model)
    {
        var shape = ModelTypes.ShapeOf(model.Element);
        _stringCount += shape.Strings.Length;
        if (_stringCount > MostStrings)
        {
            throw new ImportException(
                $"The models have more than the limit of {MostStrings:N0} strings. Import from a copy of the show with fewer."
            );
        }

        return shape;
    }

    /// <summary>How far the placing of one model has got. It is kept while the model waits for another.</summary>
    private sealed class Placement(Model model)
    {
        public Model Model => model;

        public ModelShape? Shape { get; set; }

        /// <summary>The first absolute channel of each string so far.</summary>
        public List<long> StringStarts { get; } = [];
    }
}
