import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.*;
import org.semanticweb.owlapi.io.*;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.util.SimpleRenderer;

/** Converts files with the OWL API. Each line of input is a source, a tab and a target. */
public class Convert {
    public static void main(String[] arguments) throws IOException {
        BufferedReader jobs = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String job; (job = jobs.readLine()) != null; ) {
            String[] paths = job.split("\t");
            try {
                write(read(paths[0]), paths[1]);
            } catch (Exception error) {
                String cause = error.toString().replaceAll("\\s+", " ");
                cause = cause.substring(0, Math.min(cause.length(), 1500));
                System.out.println("failed\t" + paths[0] + "\t" + cause);
            }
        }
    }

    static OWLDocumentFormat format(String path) {
        switch (path.substring(path.lastIndexOf('.') + 1)) {
            case "ofn": return new FunctionalSyntaxDocumentFormat();
            case "owx": return new OWLXMLDocumentFormat();
            case "omn": return new ManchesterSyntaxDocumentFormat();
            case "obo": return new OBODocumentFormat();
            case "ttl": case "nt": return new TurtleDocumentFormat();
            default: return new RDFXMLDocumentFormat();
        }
    }

    static OWLOntology read(String path) throws Exception {
        OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
        manager.getIRIMappers().add((OWLOntologyIRIMapper) Convert::standIn);
        FileDocumentSource source = new FileDocumentSource(new File(path), format(path));
        return manager.loadOntologyFromOntologyDocument(source);
    }

    /** Answers an import with an empty ontology, so that nothing is downloaded. */
    static IRI standIn(IRI iri) {
        try {
            File file = File.createTempFile("import", ".ofn");
            file.deleteOnExit();
            Files.writeString(file.toPath(), "Ontology(<" + file.toURI() + ">)");
            return IRI.create(file);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    static void write(OWLOntology ontology, String path) throws Exception {
        if (!path.endsWith(".axioms")) {
            OWLDocumentFormat format = format(path);
            format.setParameter(OBODocumentFormat.VALIDATION, false);
            try (OutputStream out = new BufferedOutputStream(new FileOutputStream(path))) {
                ontology.saveOntology(format, out);
            }
            return;
        }
        SimpleRenderer renderer = new SimpleRenderer();
        List<String> lines = new ArrayList<>();
        OWLOntologyID id = ontology.getOntologyID();
        id.getOntologyIRI().ifPresent(iri -> lines.add("Ontology(<" + iri + ">)"));
        id.getVersionIRI().ifPresent(iri -> lines.add("Version(<" + iri + ">)"));
        ontology.importsDeclarations().forEach(it -> lines.add("Import(<" + it.getIRI() + ">)"));
        ontology.annotations().forEach(note -> lines.add(renderer.render(note)));
        ontology.axioms().forEach(axiom -> lines.add(renderer.render(axiom)));
        lines.replaceAll(line -> line.replace("\n", "\\n").replace("\r", "\\r"));
        Files.write(Paths.get(path), lines);
    }
}
