using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>
/// Something that an output can show, such as its console or a test pattern. <see cref="OutputChooser"/> has the sources in a list,
/// and shows the first that has a picture. A source is used only on the receiving thread, so it needs no lock and must never wait.
/// </summary>
/// <remarks>
/// The chooser asks again at <see cref="NextChange"/>, and after each frame of a console or a show. To change a source from another
/// thread, use the bridge's ChangeSources, which makes the change on the receiving thread and then chooses again.
/// </remarks>
internal abstract class PictureSource
{
    /// <summary>
    /// An overlay hides the source beneath it, but does not stop it. For example, the idle list plays on under a test pattern, whereas
    /// it waits while a console has the output. An overlay's picture must have a painter.
    /// </summary>
    public virtual bool IsOverlay => false;

    /// <summary>It is called before the first choice, and again after each edit of the config.</summary>
    public virtual void Configure(OutputPlan plan, ShowPatch showPatch) { }

    public abstract bool HasPicture(TimeSpan now);

    /// <summary>
    /// It may be called for every frame, so it may allocate only when something has changed. It must give the same painter until the
    /// look changes, because painters are compared by reference.
    /// </summary>
    public abstract Picture GetPicture();

    /// <summary>When the passing of time alone will next change the answer of <see cref="HasPicture"/>.</summary>
    public virtual TimeSpan NextChange(TimeSpan now) => TimeSpan.MaxValue;

    /// <summary>What the status calls the output while it shows this source.</summary>
    public abstract OutputState StateAt(TimeSpan now);
}
