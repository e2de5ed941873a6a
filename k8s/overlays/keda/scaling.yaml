apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: phyloweave-worker
  labels:
    app.kubernetes.io/name: phyloweave
    app.kubernetes.io/instance: phyloweave
    app.kubernetes.io/component: worker
spec:
  scaleTargetRef: { name: phyloweave-worker }
  minReplicaCount: 0
  maxReplicaCount: 8
  pollingInterval: 10
  cooldownPeriod: 300
  triggers:
    # KEDA's own JetStream scaler needs the consumer's name, which differs from build to build. This reads the same page.
    - type: metrics-api
      metadata:
        url: http://phyloweave-broker.phyloweave.svc:8222/jsz?streams=true
        valueLocation: account_details.0.stream_detail.#(name=="PHYLOWEAVE_TASKS").state.messages
        # Half a worker's threads. Work is cut into about as many tasks as there are threads, so a full pool must grow.
        targetValue: "1"
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: phyloweave-keda
  labels:
    app.kubernetes.io/name: phyloweave
    app.kubernetes.io/instance: phyloweave
    app.kubernetes.io/component: network
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/instance: phyloweave
      app.kubernetes.io/component: broker
  policyTypes: [Ingress]
  ingress:
    # KEDA's namespace differs between clusters. The port only reports, and shows neither data nor the token.
    - from:
        - namespaceSelector: {}
          podSelector:
            matchExpressions:
              - {
                  key: app,
                  operator: In,
                  values: [keda-operator, keda-metrics-apiserver, keda-operator-metrics-apiserver],
                }
      ports:
        - { protocol: TCP, port: 8222 }
