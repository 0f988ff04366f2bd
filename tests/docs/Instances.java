// Takes an ontology, and prints each class and individual that HermiT, and then ELK, puts together.

import java.io.File;
import java.util.Map;
import org.semanticweb.HermiT.ReasonerFactory;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.*;

public class Instances {
    public static void main(String[] arguments) throws Exception {
        OWLOntology ontology =
            OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(arguments[0]));
        Map.of("HermiT", new ReasonerFactory(), "ELK", new ElkReasonerFactory()).forEach((name, factory) -> {
            OWLReasoner reasoner = factory.createReasoner(ontology);
            for (OWLNamedIndividual one : ontology.getIndividualsInSignature())
                for (OWLClass type : reasoner.getTypes(one, false).getFlattened())
                    System.out.println(name + "\t" + one.getIRI() + "\t" + type.getIRI());
        });
        System.exit(0);
    }
}
