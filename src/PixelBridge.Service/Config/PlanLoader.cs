using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config;

/// <summary>Turns a config file's bytes into a plan for one board. It touches no device.</summary>
/// <param name="files">This machine's system files, or null when planning for a board that this machine is not.</param>
internal sealed class PlanLoader(Board board, SystemFiles? files = null)
{
    public Board Board => board;

    public SystemFiles? Files => files;

    /// <summary>This is applied to every config that is loaded. It puts in the values that the command line overrides.</summary>
    public Func<BridgeConfig, BridgeConfig> Override { get; init; } = config => config;

    public LoadResult LoadFile(string path) => Load(ConfigFile.Read(path));

    public LoadResult Load(ConfigFile file) =>
        file.WasRead ? Load(file.Bytes) : LoadResult.Failed([Problem.OfWholeFile(file.Error, ProblemCodes.UnreadableFile)]);

    public LoadResult Load(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > Limits.FileBytes)
        {
            const int Megabytes = Limits.FileBytes / 1024 / 1024;
            var message = $"The file is larger than the limit of {Megabytes} MB. Check that it is a PixelBridge config.";
            return LoadResult.Failed([Problem.OfWholeFile(message, ProblemCodes.FileTooLarge)]);
        }

        var problems = new Problems();
        var text = ConfigText.Decode(bytes);
        if (ConfigText.EncodingWarning(bytes, text) is { } warning)
        {
            problems.Warn(warning);
        }

        var root = ConfigParser.Parse(text, problems);
        if (root is null)
        {
            // A wrong guess at the encoding may be why the text is not JSON, so that warning is listed with the error.
            return LoadResult.Failed([.. problems.Warnings, .. problems.Errors]);
        }

        var (config, outputNodes) = ConfigReader.Read(root, problems);
        var devices = PlanDevices(config, (output, reason) => problems.Error(outputNodes[output.Name], reason));
        if (problems.ErrorCount > 0)
        {
            return LoadResult.Failed(problems.Errors);
        }

        var outputs = InConfigOrder(config, devices);
        WarnAboutOutputs(outputs, devices, outputNodes, problems);
        var plan = new BridgePlan(Override(config), outputs, devices, problems.Warnings)
        {
            OutputPlaces = outputNodes.ToDictionary(entry => entry.Key, entry => Place.Of(entry.Value)),
            KeyPlaces = root.Children.ToDictionary(node => node.Key, Place.Of, StringComparer.OrdinalIgnoreCase),
        };
        return new LoadResult(plan, Errors: []);
    }

    /// <summary>Lengthens each output's frames so that they reach a pixel under test, which may be past the output's end.</summary>
    /// <param name="pixel">Gives the pixel that an output's frames must reach.</param>
    /// <param name="refuse">It is told the reason if a device cannot send that much.</param>
    /// <returns>The same plan if the frames are long enough already, or if a device cannot send that much.</returns>
    public BridgePlan ExtendForTests(BridgePlan plan, Func<OutputSettings, int> pixel, Action<string>? refuse = null)
    {
        var extendedOutputs = plan.Config.Outputs.Select(output => output.ExtendedToPixel(pixel(output)));
        var config = plan.Config with { Outputs = new ValueList<OutputSettings>(extendedOutputs) };
        if (config.Outputs.All(output => output.ExtraTestPixels == 0))
        {
            return plan;
        }

        var refusals = new List<string>();
        var devices = PlanDevices(config, (_, reason) => refusals.Add(reason));
        if (refusals.Count > 0)
        {
            refuse?.Invoke(refusals[0]);
            return plan;
        }

        return new BridgePlan(config, InConfigOrder(config, devices), devices, plan.Warnings)
        {
            OutputPlaces = plan.OutputPlaces,
            KeyPlaces = plan.KeyPlaces,
        };
    }

    private static void WarnAboutOutputs(
        OutputPlan[] outputs,
        DevicePlan[] devices,
        Dictionary<string, ConfigNode> outputNodes,
        Problems problems
    )
    {
        var patchAdvice = new PatchAdvice(devices.SelectMany(device => device.Outputs));
        foreach (var output in outputs)
        {
            var name = output.Settings.Name;
            var device = devices.First(device => device.Outputs.Contains(output));
            foreach (var warning in device.Warnings(output).Concat(patchAdvice.About(output)))
            {
                problems.Warn(outputNodes[name], warning, name);
            }
        }
    }

    private static OutputPlan[] InConfigOrder(BridgeConfig config, DevicePlan[] devices)
    {
        var planned = devices.SelectMany(device => device.Outputs).ToDictionary(output => output.Settings.Name);
        return [.. config.Outputs.Select(output => planned[output.Name])];
    }

    private DevicePlan[] PlanDevices(BridgeConfig config, Action<OutputSettings, string> refuse)
    {
        var devices = DevicePlanner.Plan(config.Outputs, board, files, refuse);
        if (!config.AlignLatch || devices.Length == 0)
        {
            return devices;
        }

        var slowestFrameRate = devices.Min(device => device.TopFrameRate);
        return [.. devices.Select(device => device.Aligned(slowestFrameRate))];
    }
}
