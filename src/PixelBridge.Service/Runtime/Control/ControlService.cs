using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Runtime.Control;

/// <summary>
/// Every action that a user can take is a method of this class, which holds its rules and its log line. Routes only translate to these
/// methods. Any thread may call them. This part has the test patterns and the blackout, and ControlService.Shows.cs has the shows.
/// </summary>
/// <param name="findNewFault">Says why a plan would not work on this box, if the running plan does not have that fault too.</param>
internal sealed partial class ControlService(Bridge bridge, PlanLoader loader, Func<BridgePlan, string?> findNewFault, ILogger logger)
{
    /// <summary>It makes each decision and its action one step, so two taps at once act in turn. It is never held for a disk.</summary>
    private readonly Lock _lock = new();

    public IReadOnlyList<OutputPlan> AllOutputs => bridge.Plan.Outputs;

    /// <exception cref="ControlException">There is no such output.</exception>
    public OutputPlan FindOutput(string name)
    {
        var outputs = AllOutputs;
        var found = outputs.FirstOrDefault(output => output.Settings.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (found is null)
        {
            var names = Words.List(outputs.Select(output => output.Settings.Name));
            throw new ControlException(ControlFault.NotFound, $"There is no output {Words.Quote(name)}, only {names}.");
        }

        return found;
    }

    /// <summary>Shows a test pattern on these outputs, in place of any that they have.</summary>
    /// <exception cref="ControlException">A device cannot reach the pixel that the pattern names.</exception>
    public void StartTest(IReadOnlyList<OutputPlan> outputs, TestOrder order)
    {
        var before = bridge.Snapshot();
        var patterns = PatternsFor(outputs, order, before);
        RefuseIfOutOfReach(before.Plan, patterns);

        lock (_lock)
        {
            // Someone who is counting a string sends a request for each pixel. The log treats those as one test.
            var kind = Words.Kebab(order.Kind);
            foreach (
                var output in before.Outputs.Where(output => patterns.ContainsKey(output.Name) && output.Choice.Test?.Kind != order.Kind)
            )
            {
                logger.Testing(output.Name, kind, order.Duration.TotalSeconds);
            }

            bridge.ChangeTests(chooser =>
            {
                foreach (var (name, pattern) in patterns)
                {
                    var output = chooser.Find(name);
                    output?.Locate.End();
                    output?.Test.Start(pattern);
                }
            });
        }
    }

    /// <summary>Ends the test patterns on these outputs, and any blinking that a console has asked for.</summary>
    public void EndTest(IReadOnlyList<OutputPlan> outputs)
    {
        var names = outputs.Select(output => output.Settings.Name).ToArray();
        lock (_lock)
        {
            foreach (var output in bridge.Snapshot().Outputs.Where(output => names.Contains(output.Name) && output.Choice.Test is not null))
            {
                logger.TestEnded(output.Name);
            }

            bridge.ChangeTests(chooser => EndTests(names.Select(chooser.Find).OfType<OutputChooser>()));
        }
    }

    /// <summary>Darkens every output, and ends the tests. The blackout holds through edits, and a later test shows over it.</summary>
    public void StartBlackout()
    {
        lock (_lock)
        {
            if (!bridge.Snapshot().IsBlackedOut)
            {
                logger.BlackoutBegan();
            }

            bridge.ChangeTests(chooser =>
            {
                chooser.Sources.Blackout.IsOn = true;
                EndTests(chooser.Outputs.Select(output => output.Chooser));
            });
        }
    }

    public void EndBlackout()
    {
        lock (_lock)
        {
            if (bridge.Snapshot().IsBlackedOut)
            {
                logger.BlackoutEnded();
            }

            bridge.ChangeSources(chooser => chooser.Sources.Blackout.IsOn = false);
        }
    }

    private static void EndTests(IEnumerable<OutputChooser> outputs)
    {
        foreach (var output in outputs)
        {
            output.Test.End();
            output.Locate.End();
        }
    }

    /// <returns>The pattern for each output, by the output's name.</returns>
    private static Dictionary<string, TestPattern> PatternsFor(IReadOnlyList<OutputPlan> outputs, TestOrder order, BridgeSnapshot box)
    {
        var allNames = box.Outputs.Select(output => output.Name).ToList();
        var patterns = new Dictionary<string, TestPattern>();
        foreach (var name in outputs.Select(output => output.Settings.Name))
        {
            var number = order.Kind == PatternKind.Identify ? allNames.IndexOf(name) + 1 : order.Number;
            patterns[name] = new TestPattern(order.Kind, order.Color, number, Until: box.TakenAt + order.Duration);
        }

        return patterns;
    }

    /// <summary>A frame that has grown too long for its device would light nothing, and that would be taken for the string's end.</summary>
    private void RefuseIfOutOfReach(BridgePlan plan, Dictionary<string, TestPattern> patterns)
    {
        string? obstacle = null;
        var extended = loader.ExtendForTests(
            plan,
            output => patterns.GetValueOrDefault(output.Name)?.HighestPixel ?? 0,
            why => obstacle = why
        );
        if (!ReferenceEquals(extended, plan) && findNewFault(extended) is { } fault)
        {
            obstacle = $"{fault} If the string is longer, raise its \"pixels\": Doctor then says what the box needs.";
        }

        if (obstacle is not null)
        {
            throw new ControlException(ControlFault.NotPossible, $"That pixel is out of reach. {obstacle}");
        }
    }
}
